import { getHeapStatistics } from 'node:v8';
import { trace } from '../../diagnostics/trace.ts';
import { Meshes } from '../backend/assets/meshes.ts';
import { TextureUploads } from '../backend/assets/texture-uploads.ts';
import type { Backend } from '../backend/backend.ts';
import { Drawer } from '../backend/batching/drawer.ts';
import type { AssetQueue } from './asset-queue.ts';

const BYTES_PER_MB: number = 2 ** 20;

export function traceCounters(backend: Backend, assets: AssetQueue): void {
  const { table, batches, sorted } = backend.get(Drawer).list;
  const { geometry, indices, blendshapes } = backend.get(Meshes);
  trace.counter('draws', table.usedCount);
  trace.counter('batches', batches.table.usedCount);
  trace.counter('sorted draws', sorted.size);
  trace.counter('asset tasks waiting', assets.urgent.length + assets.ordinary.length);
  trace.counter('mesh memory (MB)', ((geometry.usedWords + indices.usedWords) * 4) / BYTES_PER_MB);
  trace.counter('blendshape memory (MB)', (blendshapes.usedWords * 4) / BYTES_PER_MB);
  trace.counter('texture memory (MB)', backend.get(TextureUploads).byteCount / BYTES_PER_MB);
  trace.counter('JS heap (MB)', getHeapStatistics().used_heap_size / BYTES_PER_MB);
  trace.counter('process memory (MB)', process.memoryUsage.rss() / BYTES_PER_MB);
}
