import { getHeapStatistics } from 'node:v8';
import { trace } from '../../diagnostics/trace.ts';
import type { Features } from '../backend/features.ts';
import { MB } from '../backend/gpu/card.ts';
import type { Gpu } from '../backend/gpu/gpu.ts';
import type { AssetQueue } from './asset-queue.ts';

export function traceCounters({ memory }: Gpu, { dispatcher, meshes }: Features, assets: AssetQueue): void {
  const { table, batches, sorted } = dispatcher.list;
  const { geometry, blendshapes } = meshes;
  trace.counter('draws', table.usedCount);
  trace.counter('batches', batches.table.usedCount);
  trace.counter('sorted draws', sorted.size);
  trace.counter('asset tasks waiting', assets.urgent.length + assets.ordinary.length);
  trace.counter('GPU memory (MB)', memory.usedBytes / MB);
  // 0 says that no limit is known, as in the config.
  trace.counter('GPU memory limit (MB)', Number.isFinite(memory.limitBytes) ? memory.limitBytes / MB : 0);
  for (const [kind, bytes] of memory.bytesByKind) trace.counter(`${kind} memory (MB)`, bytes / MB);
  trace.counter('vertex memory (MB)', (geometry.usedWords * 4) / MB);
  trace.counter('blendshape memory (MB)', (blendshapes.usedWords * 4) / MB);
  trace.counter('spilled memory (MB)', memory.spill.usedBytes / MB);
  trace.counter('JS heap (MB)', getHeapStatistics().used_heap_size / MB);
  trace.counter('process memory (MB)', process.memoryUsage.rss() / MB);
}
