// Fills a buffer pool at 4 MB a frame, and prints the slowest frames with what each of them did.
// usage: node dist/bench/pool-growth.js [MEGABYTES]

import { percentile } from '../diagnostics/percentile.ts';
import { BufferPool } from '../renderer/backend/gpu/buffers.ts';
import { MB } from '../renderer/backend/gpu/card.ts';
import { Gpu } from '../renderer/backend/gpu/gpu.ts';

const FRAME_MB = 4;
const SHOWN_FRAMES = 6;

const gpu = await Gpu.open();
const totalMb = Math.min(Number(process.argv[2] ?? 400), gpu.maxStorageBytes / MB);
const pool = new BufferPool(gpu, 'pool');
const words = new Uint32Array((FRAME_MB * MB) / 4).fill(1);
const frames: { usedMb: number; cpuMs: number; withGpuMs: number; event: string }[] = [];
for (let usedMb = FRAME_MB; usedMb <= totalMb; usedMb += FRAME_MB) {
  const { buffer } = pool;
  const { usedBytes } = gpu.memory;
  const startedAt = performance.now();
  pool.write(pool.allocateForUploads(words.length).start, words);
  pool.continueGrowing();
  gpu.recorder.submit();
  const cpuMs = performance.now() - startedAt;
  await gpu.waitFor(gpu.device.queue.onSubmittedWorkDone());
  const withGpuMs = performance.now() - startedAt;
  const addedMb = Math.round((gpu.memory.usedBytes - usedBytes) / MB);
  const event = pool.buffer !== buffer ? 'switches buffers' : addedMb > 0 ? `allocates ${addedMb} MB` : '';
  frames.push({ usedMb, cpuMs: Number(cpuMs.toFixed(1)), withGpuMs: Number(withGpuMs.toFixed(1)), event });
}
const median = percentile(
  frames.map(({ withGpuMs }) => withGpuMs),
  0.5,
);
console.log(`${gpu.description}: the median frame takes ${median} ms`);
console.table(frames.toSorted((a, b) => b.withGpuMs - a.withGpuMs).slice(0, SHOWN_FRAMES));
process.exit(0);
