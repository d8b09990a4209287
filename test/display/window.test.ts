import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { decodeCommand, encodeCommand, Key, make } from '../../interprocess/protocol/index.ts';
import { openSdlLibrary } from '../../renderer/display/sdl.ts';
import { WindowDisplay } from '../../renderer/display/window-display.ts';
import { dropFiles, readProperty, requestClose } from '../support/x11-client.ts';
import { startXvfb } from '../support/xvfb.ts';
import { BLUE, device, GREEN, paint, RED } from './painting.ts';

const PATIENCE = { timeout: 60_000, interval: 10 };

let xvfb;
let display;
let window;
let pumping;
let closeRequests = 0;

const pump = () => {
  if (display.pump()) closeRequests++;
};
const inputWhen = (accepts) =>
  vi.waitUntil(() => {
    const input = display.takeInput();
    return accepts(input) && input;
  }, PATIENCE);

/** Runs xdotool, and returns the input of a frame that spans all of it. */
async function frameOf(...words) {
  await xvfb.xdotool(...words);
  // The server delivers in order, so the window has had everything once this arrives.
  const before = closeRequests;
  await requestClose(xvfb.display, window);
  await vi.waitUntil(() => closeRequests > before, PATIENCE);
  return display.takeInput();
}

const expectOnScreen = (read, expected) =>
  expect.poll(async () => read(await xvfb.capture(window)), PATIENCE).toEqual(expected);
const corners = ({ at, width, height }) => [at(0, 0), at(width - 1, 0), at(0, height - 1), at(width - 1, height - 1)];
const output = (fields) => display.applyOutput(make.OutputState(fields));

beforeAll(async () => {
  xvfb = await startXvfb(640, 480);
  Object.assign(process.env, xvfb.env);
  display = new WindowDisplay(device, { width: 200, height: 100, title: 'Display test' }, false);
  pumping = setInterval(pump, 5);
  window = await xvfb.findWindow('Display test');
});

beforeEach(async () => {
  // With no window manager to carry out fullscreen, SDL believes a wrong size until the real one changes.
  await frameOf('windowsize', window, 210, 110);
  await xvfb.xdotool('windowmove', window, 20, 30, 'windowsize', window, 200, 100, 'windowfocus', window);
  await inputWhen((input) => input.window.isWindowFocused && input.window.windowResolution.x === 200);
  await frameOf('mousemove', 70, 70);
});

afterAll(async () => {
  clearInterval(pumping);
  await display?.close();
  await xvfb?.stop();
});

describe('the window', () => {
  it('shows a picture upright, in its colours', async () => {
    paint(display.presenter, BLUE, RED);
    await expectOnScreen(corners, [RED, BLUE, BLUE, BLUE]);
    await expectOnScreen(({ at }) => [at(99, 49), at(100, 49), at(99, 50)], [RED, BLUE, BLUE]);
  });

  it('follows a resize', async () => {
    const input = await frameOf('windowsize', window, 301, 203);
    expect(input.window.windowResolution).toEqual({ x: 301, y: 203 });
    paint(display.presenter, GREEN, RED);
    await expectOnScreen(({ at }) => [at(150, 101), at(151, 101), at(300, 202)], [RED, GREEN, GREEN]);
  });

  it('repaints itself when uncovered, with no new frame', async () => {
    paint(display.presenter, RED, GREEN);
    await expectOnScreen(corners, [GREEN, RED, RED, RED]);
    await frameOf('windowmove', window, 630, 470);
    await frameOf('windowmove', window, 300, 200);
    await expectOnScreen(corners, [GREEN, RED, RED, RED]);
  });

  it('applies a resolution and says so once', async () => {
    display.setResolution(240, 160, false);
    expect(display.takeInput().window.resolutionSettingsApplied).toBe(true);
    expect(display.takeInput().window.resolutionSettingsApplied).toBe(false);
    await expectOnScreen(({ width, height }) => [width, height], [240, 160]);
    await inputWhen((input) => input.window.windowResolution.y === 160);
  });

  it.each([
    [0, 0],
    [-5, 100],
    [2 ** 31 - 1, 100],
  ])('keeps its size when asked for %i by %i', (width, height) => {
    display.setResolution(width, height, false);
    expect(display.takeInput().window.windowResolution).toEqual({ x: 200, y: 100 });
  });

  it('takes a title', async () => {
    display.setTitle('Wörld 100%s');
    await expect.poll(() => xvfb.xdotool('getwindowname', window), PATIENCE).toBe('Wörld 100%s');
  });

  it('takes a BGRA icon whose bottom row comes first, and refuses a malformed one', async () => {
    expect(display.setIcon(1, 2, Uint8Array.of(1, 2, 3, 255, 4, 5, 6, 128))).toBe(true);
    await expect
      .poll(() => readProperty(xvfb.display, window, '_NET_WM_ICON'), PATIENCE)
      .toEqual([1, 2, 0x80060504, 0xff030201]);
    expect(display.setIcon(2, 2, new Uint8Array(8))).toBe(false);
    expect(display.setIcon(-1, -1, new Uint8Array(4))).toBe(false);
  });

  it('lists the monitors, in input that fits the wire', () => {
    const { inputs } = decodeCommand(encodeCommand(make.FrameStartData({ inputs: display.takeInput() })));
    expect(inputs.displays).toMatchObject([
      { displayIndex: 0, resolution: { x: 640, y: 480 }, offset: { x: 0, y: 0 }, isPrimary: true },
    ]);
  });

  it('reports each close request once, and stays open', async () => {
    const before = closeRequests;
    await frameOf('sleep', 0);
    pump();
    expect(closeRequests).toBe(before + 1);
    paint(display.presenter, GREEN);
    await expectOnScreen(corners, [GREEN, GREEN, GREEN, GREEN]);
  });

  it('reports dropped files once, with the place', async () => {
    const paths = ['/models/my café #1.glb', '/models/b.png'];
    await dropFiles(xvfb.display, window, paths);
    expect(display.takeInput().window.dragAndDropEvent).toEqual({ paths, dropPoint: { x: 50, y: 40 } });
    expect(display.takeInput().window.dragAndDropEvent).toBeNull();
  });
});

describe('the keyboard', () => {
  it('holds a key from press to release', async () => {
    expect((await frameOf('keydown', 'w')).keyboard.heldKeys).toEqual([Key.W]);
    expect(display.takeInput().keyboard.heldKeys).toEqual([Key.W]);
    await frameOf('keyup', 'w');
    expect(display.takeInput().keyboard.heldKeys).toEqual([]);
  });

  it('shows every key of a PC keyboard for one frame, though it was released before that', async () => {
    // X key codes by position, row after row.
    const rows = {
      9: 'Escape Alpha1 Alpha2 Alpha3 Alpha4 Alpha5 Alpha6 Alpha7 Alpha8 Alpha9 Alpha0 Minus Equals Backspace',
      23: 'Tab Q W E R T Y U I O P LeftBracket RightBracket Return',
      37: 'LeftControl A S D F G H J K L Semicolon Quote BackQuote',
      50: 'LeftShift Backslash Z X C V B N M Comma Period Slash RightShift KeypadMultiply LeftAlt Space CapsLock',
      67: 'F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 Numlock ScrollLock',
      79: 'Keypad7 Keypad8 Keypad9 KeypadMinus Keypad4 Keypad5 Keypad6 KeypadPlus Keypad1 Keypad2 Keypad3 Keypad0',
      91: 'KeypadPeriod',
      96: 'F12',
      104: 'KeypadEnter RightControl KeypadDivide Print RightAlt',
      110: 'Home UpArrow PageUp LeftArrow RightArrow End DownArrow PageDown Insert Delete',
      127: 'Pause',
      133: 'LeftWindows RightWindows Menu',
    };
    const keys = Object.entries(rows).flatMap(([first, names]) =>
      names.split(' ').map((name, index) => ({ code: Number(first) + index, key: Key[name] })),
    );
    // To xdotool a single digit is a character, so the codes get a leading zero.
    const { keyboard } = await frameOf('key', '--delay', 2, ...keys.map(({ code }) => `0${code}`));
    await frameOf('key', 'Caps_Lock', 'Num_Lock');
    expect(keyboard.heldKeys).toEqual(keys.map(({ key }) => key));
    expect(display.takeInput().keyboard.heldKeys).toEqual([]);
  });

  it.each([false, true])('reports typed text and editing keys (text field active: %s)', async (keyboardInputActive) => {
    output({ keyboardInputActive });
    const { keyboard } = await frameOf('key', 'H', 'i', 'exclam', 'BackSpace', 'Tab', 'Return', 'Left');
    expect(keyboard.typeDelta).toBe('Hi!\b\t\r');
    expect(display.takeInput().keyboard.typeDelta).toBeNull();
  });

  it('lets go of its keys when focus leaves', async () => {
    await frameOf('keydown', 'a');
    await xvfb.xdotool('windowunmap', window);
    await inputWhen((input) => !input.window.isWindowFocused);
    expect(display.takeInput().keyboard.heldKeys).toEqual([]);
    await xvfb.xdotool('keyup', 'a', 'windowmap', '--sync', window);
  });

  it.each(['F11', 'alt+Return'])('toggles fullscreen with %s', async (keys) => {
    const input = await frameOf('key', keys);
    expect(input.window.isFullscreen).toBe(true);
    expect(input.keyboard.typeDelta).toBeNull();
    await frameOf('windowfocus', window);
    expect((await frameOf('key', keys)).window.isFullscreen).toBe(false);
  });
});

describe('the mouse', () => {
  it('gives its position from the top left and its motion upward', async () => {
    const { mouse } = await frameOf('mousemove', 75, 60, 'mousemove', 80, 50);
    expect(mouse).toMatchObject({
      windowPosition: { x: 60, y: 20 },
      desktopPosition: { x: 80, y: 50 },
      directDelta: { x: 10, y: 20 },
    });
    expect(display.takeInput().mouse.directDelta).toEqual({ x: 0, y: 0 });
  });

  it.each([
    [1, 'leftButtonState'],
    [2, 'middleButtonState'],
    [3, 'rightButtonState'],
    [8, 'button4State'],
    [9, 'button5State'],
  ])('shows a click of button %i for one frame', async (button, name) => {
    const held = ({ mouse }) => Object.keys(mouse).filter((field) => field.endsWith('State') && mouse[field]);
    expect(held(await frameOf('click', button))).toEqual([name]);
    expect(held(display.takeInput())).toEqual([]);
  });

  it('counts 120 for each notch of the wheel', async () => {
    const { mouse } = await frameOf('click', 4, 'click', 4, 'click', 7);
    expect(mouse.scrollWheelDelta).toEqual({ x: 120, y: 240 });
  });

  it.each([
    [null, { x: 100, y: 50 }],
    [
      { x: 30, y: 10 },
      { x: 30, y: 10 },
    ],
  ])('moves without limit while locked to %o, and reappears there', async (lockCursorPosition, place) => {
    output({ lockCursor: true, lockCursorPosition });
    await frameOf('sleep', 0);
    const { mouse } = await frameOf('mousemove_relative', 500, 0, 'mousemove_relative', 400, 300);
    expect(mouse).toMatchObject({ windowPosition: place, directDelta: { x: 900, y: -300 } });

    output({ lockCursor: false });
    expect((await frameOf('sleep', 0)).mouse).toMatchObject({ windowPosition: place, directDelta: { x: 0, y: 0 } });
    expect(await xvfb.xdotool('getmouselocation')).toContain(`x:${20 + place.x} y:${30 + place.y} `);
  });
});

describe('gamepads', () => {
  const sdl = openSdlLibrary();
  const attach = () => sdl.func('int SDL_JoystickAttachVirtual(int, int, int, int)')(1, 6, 15, 0);
  const detach = sdl.func('int SDL_JoystickDetachVirtual(int)');
  const setAxis = sdl.func('int SDL_JoystickSetVirtualAxis(void *, int, int16_t)');
  const setButton = sdl.func('int SDL_JoystickSetVirtualButton(void *, int, uint8_t)');

  it("reports SDL's virtual ones, with up positive and a dead zone, until they are unplugged", async () => {
    const before = display.takeInput().gamepads.length;
    const [first, second] = [attach(), attach()];
    const joystick = sdl.func('void *SDL_JoystickOpen(int)')(first);
    await inputWhen((input) => input.gamepads.length === before + 2);
    for (const [axis, value] of [0, -32768, 2000, 0, 32767, -32768].entries()) setAxis(joystick, axis, value);
    for (const button of [0, 4, 13]) setButton(joystick, button, 1);
    pump();
    setButton(joystick, 0, 0);
    pump();

    const [used, idle] = display.takeInput().gamepads.slice(before);
    expect(used).toEqual(
      make.GamepadState({
        displayName: used.displayName,
        leftThumbstick: { x: 0, y: 1 },
        leftTrigger: 1,
        dPad: { x: -1, y: 0 },
        a: true,
        menu: true,
        dPadLeft: true,
      }),
    );
    expect(idle).toMatchObject({ displayName: `${used.displayName} 2`, a: false });
    expect(display.takeInput().gamepads[before]).toMatchObject({ a: false, menu: true });

    detach(second);
    detach(first);
    await inputWhen((input) => input.gamepads.length === before);
  });
});

describe('touches', () => {
  // Xvfb has no touch screen, so these enter at SDL's event queue.
  function finger(type, id, x, y) {
    const event = Buffer.alloc(56);
    event.writeUInt32LE({ down: 0x700, up: 0x701, move: 0x702 }[type]);
    event.writeBigInt64LE(id, 16);
    for (const [index, value] of [x, y, 0, 0, 0.5].entries()) event.writeFloatLE(value, 24 + index * 4);
    openSdlLibrary().func('int SDL_PushEvent(void *)')(event);
    pump();
  }

  it('count from the bottom left, and a tap presses for one frame and lifts in the next', () => {
    finger('down', 7n, 0, 0);
    finger('move', 7n, 0.25, 0.25);
    finger('down', 2n ** 40n, 1, 1);
    finger('up', 2n ** 40n, 1, 1);
    const held = { touchId: 1, position: { x: 50, y: 75 }, isPressing: true, pressure: 0.5 };
    const tap = { touchId: 2, position: { x: 200, y: 0 }, isPressing: true, pressure: 0.5 };
    expect(display.takeInput().touches).toEqual([held, tap]);
    expect(display.takeInput().touches).toEqual([held, { ...tap, isPressing: false }]);
    finger('up', 7n, 0.25, 0.25);
    expect(display.takeInput().touches).toEqual([{ ...held, isPressing: false }]);
    expect(display.takeInput().touches).toEqual([]);
  });
});
