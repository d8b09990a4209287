import { ByteWriter } from './byte-writer.ts';

const MIN_MATCH = 4;
const MAX_DISTANCE = 65_535;
/** The format's rules for the end of a block, which fast decoders rely on. */
const LAST_MATCH_START = 12;
const LAST_LITERALS = 5;
const HASH_BITS = 14;

/** One raw LZ4 block, by greedy matching. */
export function packLz4(bytes: Uint8Array): Uint8Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const lastSeen = new Int32Array(2 ** HASH_BITS);
  const output = new ByteWriter();
  const writeExcess = (length: number): void => {
    for (let rest = length - 15; rest >= 0; rest -= 255) output.u8(Math.min(rest, 255));
  };
  let literalStart = 0;
  const writeLiterals = (end: number, matchExcess: number): void => {
    output.u8((Math.min(end - literalStart, 15) << 4) | Math.min(matchExcess, 15));
    writeExcess(end - literalStart);
    for (let at = literalStart; at < end; at++) output.u8(bytes[at]);
  };

  for (let at = 1; at <= bytes.length - LAST_MATCH_START; ) {
    const word = view.getInt32(at, true);
    const hash = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const distance = at - lastSeen[hash];
    lastSeen[hash] = at;
    if (distance > MAX_DISTANCE || view.getInt32(at - distance, true) !== word) {
      at++;
      continue;
    }
    let end = at + MIN_MATCH;
    while (end < bytes.length - LAST_LITERALS && bytes[end] === bytes[end - distance]) end++;
    writeLiterals(at, end - at - MIN_MATCH);
    output.u8(distance & 255);
    output.u8(distance >> 8);
    writeExcess(end - at - MIN_MATCH);
    literalStart = end;
    at = end;
  }
  writeLiterals(bytes.length, 0);
  return output.result;
}
