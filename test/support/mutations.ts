import fc from 'fast-check';

const EDGE_WORDS = ['00000000', 'ffffffff', 'ffffff7f', '7fffffff', '00000080', '00000001', '01000000'];

/** Seeded, damaged copies of `bytes`: changed bytes, extreme 32-bit words and cut-off ends. */
export function* mutations(bytes, count, seed = 1) {
  const position = fc.noBias(fc.nat(bytes.length - 1));
  const patch = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 1 }),
    fc.constantFrom(...EDGE_WORDS.map((word) => Buffer.from(word, 'hex'))),
  );
  const damage = fc.record({
    edits: fc.array(fc.tuple(position, patch), { minLength: 1, maxLength: 3 }),
    length: fc.oneof({ arbitrary: fc.constant(bytes.length), weight: 9 }, { arbitrary: position, weight: 1 }),
  });
  for (const { edits, length } of fc.sample(damage, { numRuns: count, seed })) {
    const copy = Buffer.from(bytes);
    for (const [at, replacement] of edits) Buffer.from(replacement).copy(copy, at);
    yield copy.subarray(0, length);
  }
}

/**
 * Feeds `read` each input, and returns how many it refused. A refusal is a plain `Error`: a `TypeError` or a
 * `RangeError` is a missing check, and is thrown on. So is a jump in memory.
 */
export function countRefusals(inputs, read) {
  let refused = 0;
  for (const input of inputs) {
    const before = process.memoryUsage().arrayBuffers;
    try {
      read(input);
    } catch (error) {
      if (error.name !== 'Error') throw error;
      refused++;
    }
    const allocated = process.memoryUsage().arrayBuffers - before;
    if (allocated > 2 ** 27) throw new Error(`a damaged file made the reader allocate ${allocated} bytes`);
  }
  return refused;
}
