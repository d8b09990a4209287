import { GCProfiler, getHeapStatistics } from 'node:v8';
import { globals } from 'webgpu';

// Loaded into a measured process with `--import`. It answers each request from its parent with the totals so far.

export type ProbeRequest = 'watchAllocation' | 'countCalls' | 'read';

export interface ProbeTotals {
  /** On the JS heap. */
  allocatedBytes: number;
  majorCollections: number;
  webGpuCalls: number;
}

const totals: ProbeTotals = { allocatedBytes: 0, majorCollections: 0, webGpuCalls: 0 };
let profiler: GCProfiler | null = null;
let heapBytesAtStart = 0;
let isCounting = false;

function watchAllocation(): void {
  profiler = new GCProfiler();
  profiler.start();
  heapBytesAtStart = getHeapStatistics().used_heap_size;
}

/** What was allocated is what the heap grew by, plus what each collection freed. */
function settleAllocation(): void {
  if (!profiler) return;
  totals.allocatedBytes += getHeapStatistics().used_heap_size - heapBytesAtStart;
  for (const { gcType, beforeGC, afterGC } of profiler.stop().statistics) {
    totals.allocatedBytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
    if (gcType === 'MarkSweepCompact') totals.majorCollections++;
  }
  watchAllocation();
}

/** Wrapping slows each call, so do it after the timed frames. */
function countCalls(): void {
  if (isCounting) return;
  isCounting = true;
  const classes = globals as Record<string, { prototype?: Record<string, unknown> }>;
  for (const { prototype = {} } of Object.values(classes)) {
    for (const [name, { value: method, writable }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (typeof method !== 'function' || !writable || name === 'constructor') continue;
      prototype[name] = function (this: unknown, ...args: unknown[]): unknown {
        totals.webGpuCalls++;
        return method.apply(this, args);
      };
    }
  }
}

process.on('message', (request: unknown) => {
  if (request === 'watchAllocation') watchAllocation();
  else if (request === 'countCalls') countCalls();
  else if (request === 'read') settleAllocation();
  else return;
  process.send?.(totals);
});
