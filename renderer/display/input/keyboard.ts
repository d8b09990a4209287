import { Key, type KeyboardState } from '../../../interprocess/protocol/index.ts';
import type { Sdl } from '../sdl.ts';
import { Buttons } from './buttons.ts';
import { type EventHandlers, EventType } from './events.ts';
import { KEYS_BY_SCANCODE } from './keys.ts';

const ALT_MODIFIERS = 0x300;

/** Unity reports these as text, and hosts edit with them. SDL leaves them out. */
const CONTROL_CHARACTERS: Record<number, string | undefined> = {
  [Key.Backspace]: '\b',
  [Key.Tab]: '\t',
  [Key.Return]: '\r',
  [Key.KeypadEnter]: '\r',
  [Key.Escape]: '\x1b',
};

/** SDL itself releases every key when the window loses focus, so none sticks. */
export class Keyboard {
  readonly handlers: EventHandlers = {
    [EventType.KeyDown]: (event) => this.press(keyOf(event), event[13] !== 0, event.readUInt16LE(24)),
    [EventType.KeyUp]: (event) => this.keys.release(keyOf(event)),
    [EventType.TextInput]: (event) => {
      this.typed += textOf(event);
    },
  };
  private readonly keys: Buttons = new Buttons();
  private typed = '';
  /** SDL starts with the input method on. */
  private composing = true;

  constructor(
    private readonly sdl: Sdl,
    private readonly toggleFullscreen: () => void,
  ) {
    this.setComposing(false);
  }

  /** Turns the input method on while the host edits text. Plain typing is reported either way. */
  setComposing(composing: boolean): void {
    // On macOS all text comes through the input method.
    if (composing === this.composing || process.platform === 'darwin') return;
    this.composing = composing;
    if (composing) this.sdl.StartTextInput();
    else this.sdl.StopTextInput();
    this.sdl.EventState(EventType.TextInput, 1);
  }

  take(): KeyboardState {
    const typeDelta = this.typed || null;
    this.typed = '';
    return { typeDelta, heldKeys: this.keys.sample() };
  }

  private press(key: number, isRepeat: boolean, modifiers: number): void {
    const isAltEnter = (key === Key.Return || key === Key.KeypadEnter) && (modifiers & ALT_MODIFIERS) !== 0;
    if ((isAltEnter || key === Key.F11) && !isRepeat) this.toggleFullscreen();
    if (isAltEnter || key === Key.None) return;
    this.keys.press(key);
    if ((modifiers & ALT_MODIFIERS) === 0) this.typed += CONTROL_CHARACTERS[key] ?? '';
  }
}

export function keyOf(event: Buffer): number {
  return KEYS_BY_SCANCODE.get(event.readInt32LE(16)) ?? Key.None;
}

export function textOf(event: Buffer): string {
  return event.toString('utf8', 12, event.indexOf(0, 12));
}
