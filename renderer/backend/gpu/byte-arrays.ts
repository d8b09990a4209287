/** The words at which arrays start when they follow one another in a buffer, each on a word of its own. */
export function layOut(arrays: readonly Uint8Array[]): { starts: number[]; wordCount: number } {
  let wordCount = 0;
  const starts = arrays.map(({ length }) => {
    const start = wordCount;
    wordCount += Math.ceil(length / 4);
    return start;
  });
  return { starts, wordCount };
}

/** A buffer takes no part of a word. Copies only an array that ends within one. */
export function inWholeWords(bytes: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  if (bytes.length % 4 === 0) return bytes;
  const padded = new Uint8Array(Math.ceil(bytes.length / 4) * 4);
  padded.set(bytes);
  return padded;
}
