// Ways to spoil a good input a little, so that it still gets deep into its reader.

const WORDS = [0, 1, 2, 3, 255, 256, 65_535, 65_536, 2 ** 24, 2 ** 30, 2 ** 31 - 1, -1, -2, -(2 ** 31)];
/** As floats: not a number, infinite, the largest, and -1. */
const FLOAT_WORDS = [0x7fc00000, 0x7f800000, 0x7f7fffff, 0xbf800000 | 0];
const NUMBERS = [...WORDS, 0.5, -0.5, 1e-40, 1e38, -1e38, 1e300, 2 ** 53];
const TEXTS = [
  '',
  ' ',
  '0',
  '-1',
  'NaN',
  'Infinity',
  '__proto__',
  'constructor',
  '\0',
  '\ud800',
  '<>',
  'é'.repeat(3000),
];

/** Changes bytes where they are. */
export function overwrite(bytes, dice) {
  if (bytes.length === 0) return;
  const at = dice.below(bytes.length);
  const word = Buffer.from(Int32Array.of(dice.pick(dice.below(4) ? WORDS : FLOAT_WORDS)).buffer);
  const put = (patch, start) => bytes.set(patch.slice(0, bytes.length - start), start);
  dice.pick([
    () => put([dice.below(256)], at),
    () => put([bytes[at] ^ (1 << dice.below(8))], at),
    () => put([bytes[at] + dice.pick([-1, 1])], at),
    () => put(word, at),
    () => put(word, at & ~3),
    () => put(word.reverse(), at),
    () => put([255, 255, 255, 255, dice.pick([7, 15, 255])], at),
    () => put(Array.from(bytes.subarray(dice.below(bytes.length)).subarray(0, 16)), at),
  ])();
}

/** A copy with a few bytes changed, and sometimes a part lost or doubled. */
export function damaged(bytes, dice) {
  const copy = Buffer.from(bytes);
  for (let count = dice.below(3); count >= 0; count--) overwrite(copy, dice);
  if (dice.below(5) > 0) return copy;
  return Buffer.concat([copy.subarray(0, dice.below(copy.length)), copy.subarray(dice.below(2 * copy.length))]);
}

const isBranch = (value) => Array.isArray(value) || value?.constructor === Object;

/** Every `[holder, key]` in a tree of plain objects and arrays. */
export function placesIn(tree) {
  return Object.keys(tree).flatMap((key) => [[tree, key], ...(isBranch(tree[key]) ? placesIn(tree[key]) : [])]);
}

/** Changes a few values of a tree where they are: mostly to extremes of their type, but also to other types. */
export function spoil(tree, dice) {
  for (let count = dice.below(3); count >= 0; count--) {
    const places = placesIn(tree);
    if (places.length === 0) return;
    const [holder, key] = dice.pick(places);
    const value = holder[key];
    const kin = places.map(([other, name]) => other[name]).filter((other) => typeof other === typeof value);
    const plain = kin.filter((other) => !isBranch(other));
    if (dice.below(4) === 0) holder[key] = dice.pick([null, true, [], {}, [[]], [null], 7, 'text']);
    else if (typeof value === 'number') holder[key] = dice.pick(NUMBERS);
    else if (typeof value === 'string') holder[key] = dice.pick(dice.below(2) ? TEXTS : plain);
    else if (typeof value === 'boolean') holder[key] = !value;
    else if (Array.isArray(value) && value.length > 0)
      value.splice(dice.below(value.length), dice.below(2), ...value.slice(dice.below(2 * value.length)));
    else if (!Array.isArray(holder)) delete holder[key];
  }
}

/** For messages of the wire, whose fields have types: gives one number or flag another value. */
export function spoilNumber(tree, dice, isFixed) {
  const places = placesIn(tree).filter(([holder, key]) => /number|boolean/.test(typeof holder[key]) && !isFixed(key));
  const [holder, key] = dice.pick(places) ?? [{}, ''];
  const value = holder[key];
  holder[key] =
    typeof value === 'boolean' ? !value : dice.pick([...WORDS, value + 1, value - 1, value * 2, Number.NaN]);
}
