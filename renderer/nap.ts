const cell: Int32Array = new Int32Array(new SharedArrayBuffer(4));

/** Blocks the thread without using its core. */
export function nap(ms: number): void {
  Atomics.wait(cell, 0, 0, ms);
}
