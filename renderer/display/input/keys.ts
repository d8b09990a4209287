import { Key } from '../../../interprocess/protocol/index.ts';

function count(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** Runs of keys by their first SDL scancode, which is a USB HID usage. */
const RUNS: readonly (readonly [number, readonly number[]])[] = [
  [4, count(Key.A, Key.Z)],
  [30, [...count(Key.Alpha1, Key.Alpha9), Key.Alpha0]],
  [40, [Key.Return, Key.Escape, Key.Backspace, Key.Tab, Key.Space, Key.Minus, Key.Equals]],
  [47, [Key.LeftBracket, Key.RightBracket, Key.Backslash, Key.Backslash, Key.Semicolon, Key.Quote]],
  [53, [Key.BackQuote, Key.Comma, Key.Period, Key.Slash, Key.CapsLock]],
  [58, count(Key.F1, Key.F12)],
  [70, [Key.Print, Key.ScrollLock, Key.Pause, Key.Insert, Key.Home, Key.PageUp, Key.Delete, Key.End, Key.PageDown]],
  [79, [Key.RightArrow, Key.LeftArrow, Key.DownArrow, Key.UpArrow]],
  [83, [Key.Numlock, Key.KeypadDivide, Key.KeypadMultiply, Key.KeypadMinus, Key.KeypadPlus, Key.KeypadEnter]],
  [89, [...count(Key.Keypad1, Key.Keypad9), Key.Keypad0, Key.KeypadPeriod, Key.Less, Key.Menu]],
  [103, [Key.KeypadEquals, Key.F13, Key.F14, Key.F15]],
  [117, [Key.Help, Key.Menu]],
  [154, [Key.SysReq]],
  [156, [Key.Clear]],
  [224, [Key.LeftControl, Key.LeftShift, Key.LeftAlt, Key.LeftWindows]],
  [228, [Key.RightControl, Key.RightShift, Key.RightAlt, Key.RightWindows]],
  [257, [Key.AltGr]],
];

/** Keys are positions, named as on a US keyboard, so WASD stays in place on every layout. */
export const KEYS_BY_SCANCODE: ReadonlyMap<number, number> = new Map(
  RUNS.flatMap(([first, keys]) => keys.map((key, index): [number, number] => [first + index, key])),
);
