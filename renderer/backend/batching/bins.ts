import { LAST_OPAQUE_QUEUE } from '../materials/look.ts';
import type { Batch } from './batches.ts';
import { Style } from './pipelines.ts';

/** A bin's bundle is recorded again whenever a batch comes or goes, so this bounds the cost of one change. */
const MAX_BATCHES_PER_BIN = 64;

/** Batches that may be drawn in any order, and so share a render bundle. */
export interface Bin {
  readonly key: string;
  readonly queue: number;
  readonly sortingOrder: number;
  /** A bundle cannot set it, so all its batches must agree. */
  readonly stencilReference: number;
  /** Its batches are sorted on the CPU, and are here only to cast shadows. */
  readonly isShadowOnly: boolean;
  readonly batches: Set<Batch>;
  version: number;
}

export class Bins {
  /** Counts changes to any bin. */
  version = 0;
  private readonly byBatch = new Map<Batch, Bin>();
  private readonly all = new Set<Bin>();
  private readonly withRoom = new Map<string, Bin[]>();

  inDrawOrder(): Bin[] {
    return [...this.all].sort(
      (a, b) => a.queue - b.queue || a.sortingOrder - b.sortingOrder || a.stencilReference - b.stencilReference,
    );
  }

  add(batch: Batch): void {
    const { look, style, sortingOrder, isOrdered: isShadowOnly } = batch;
    const { stencilReference } = look;
    const queue = style & Style.Sky ? LAST_OPAQUE_QUEUE + 1 : look.queue;
    const key = [queue, sortingOrder, stencilReference, isShadowOnly].join();
    const bin = this.withRoom.get(key)?.[0] ?? {
      key,
      queue,
      sortingOrder,
      stencilReference,
      isShadowOnly,
      batches: new Set(),
      version: 0,
    };
    bin.batches.add(batch);
    this.byBatch.set(batch, bin);
    this.refile(bin);
  }

  remove(batch: Batch): void {
    const bin = this.byBatch.get(batch);
    if (!bin) return;
    bin.batches.delete(batch);
    this.byBatch.delete(batch);
    this.refile(bin);
  }

  private refile(bin: Bin): void {
    bin.version = ++this.version;
    const { size } = bin.batches;
    const open = (this.withRoom.get(bin.key) ?? []).filter((other) => other !== bin);
    if (size > 0 && size < MAX_BATCHES_PER_BIN) open.unshift(bin);
    if (open.length > 0) this.withRoom.set(bin.key, open);
    else this.withRoom.delete(bin.key);
    if (size > 0) this.all.add(bin);
    else this.all.delete(bin);
  }
}
