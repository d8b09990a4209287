// The dry GPU counts what it is asked to do in a file, which another process may read at any time.
import { readFileSync, writeFileSync } from 'node:fs';

/** In the order of `enum Counter` in dry-gpu.h. A multi-draw is one of the `draws`. */
const COUNTERS = [
  'draws',
  'descriptorBinds',
  'pipelineBinds',
  'barriers',
  'renderPasses',
  'dispatches',
  'submits',
  'otherCommands',
  'vramBytes',
  'peakVramBytes',
  'imageReadbacks',
  'pipelines',
] as const;

export type Counters = Record<(typeof COUNTERS)[number], number>;

/** The driver makes the file too, but only if it is ever loaded. */
export function createCountsFile(countsFile: string): void {
  writeFileSync(countsFile, new BigUint64Array(COUNTERS.length));
}

/** The totals since the driver was loaded; `vramBytes` is the card's memory that is in use now. */
export function readCounters(countsFile: string): Counters {
  const bytes = readFileSync(countsFile);
  const entries = COUNTERS.map((name, index) => [name, Number(bytes.readBigUInt64LE(index * 8))]);
  return Object.fromEntries(entries);
}
