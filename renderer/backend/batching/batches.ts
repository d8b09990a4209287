import type { Submesh } from '../assets/mesh.ts';
import { BufferPool, type PoolRange } from '../gpu/buffers.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { GpuTable } from '../gpu/tables.ts';
import type { Look } from '../materials/look.ts';
import { Bins } from './bins.ts';
import { Style } from './pipelines.ts';

/** Indirect arguments for an indexed draw, then those for a pulled one. `passes/cull` counts their instances. */
export const ARGUMENT_WORDS = 9;
export const PULLED_ARGUMENTS = 5;

/** The draws that one instanced call covers. */
export class Batch {
  drawCount = 0;
  /** Its row of arguments; -1 if only the CPU's sorted path draws it. */
  row = -1;
  /** Where culling lists its visible draws. */
  instances: PoolRange = { start: 0, length: 0 };
  readonly isOrdered: boolean;

  constructor(
    readonly look: Look,
    readonly submesh: Submesh,
    readonly style: number,
    /** Always 0 in an ordered batch, whose draws are sorted one by one. */
    readonly sortingOrder: number,
  ) {
    this.isOrdered = isOrdered(look, style);
  }

  writeArguments(words: Uint32Array, at: number, firstInstance: number, instanceCount: number): void {
    const { indexCount, firstIndex } = this.submesh;
    words[at] = indexCount;
    words[at + 1] = instanceCount;
    words[at + 2] = firstIndex;
    words[at + 3] = 0;
    words[at + 4] = firstInstance;
    words[at + 5] = indexCount * (this.look.variant.definition.verticesPerIndex ?? 1);
    words[at + 6] = instanceCount;
    words[at + 7] = 0;
    words[at + 8] = firstInstance;
  }
}

function isOrdered(look: Look, style: number): boolean {
  return look.isOrdered && !(style & Style.Sky);
}

/** Groups draws into batches, and keeps the arguments that culling starts from. */
export class Batches {
  /** A row for each batch, with no instances. */
  readonly blankArguments: GpuTable;
  /** The draw of each instance. */
  readonly instances: BufferPool;
  readonly bins = new Bins();
  private readonly byLook = new Map<Look, Map<Submesh, Batch[]>>();

  constructor(gpu: Gpu) {
    this.blankArguments = new GpuTable(gpu, 'batches', ARGUMENT_WORDS);
    this.instances = new BufferPool(gpu, 'visible draws');
  }

  *all(): Generator<Batch> {
    for (const bySubmesh of this.byLook.values()) for (const batches of bySubmesh.values()) yield* batches;
  }

  /** Counts one more draw in the batch that fits. */
  join(look: Look, submesh: Submesh, style: number, sortingOrder: number): Batch {
    const order = isOrdered(look, style) ? 0 : sortingOrder;
    const bySubmesh = this.byLook.get(look) ?? new Map<Submesh, Batch[]>();
    const candidates = bySubmesh.get(submesh) ?? [];
    let batch: Batch | undefined;
    for (const known of candidates) if (known.style === style && known.sortingOrder === order) batch = known;
    if (!batch) {
      batch = new Batch(look, submesh, style, order);
      candidates.push(batch);
      this.byLook.set(look, bySubmesh.set(submesh, candidates));
      if (!batch.isOrdered || look.castsShadows) {
        batch.row = this.blankArguments.add();
        this.bins.add(batch);
      }
    }
    batch.drawCount++;
    if (batch.row >= 0 && batch.drawCount > batch.instances.length) {
      this.instances.free(batch.instances);
      batch.instances = this.instances.allocate(batch.drawCount * 2);
    }
    this.refresh(batch);
    return batch;
  }

  /** Takes in a change to the batch's submesh or its room for instances. */
  refresh(batch: Batch): void {
    if (batch.row < 0) return;
    const at = this.blankArguments.edit(batch.row);
    batch.writeArguments(this.blankArguments.words, at, batch.instances.start, 0);
  }

  leave(batch: Batch): void {
    if (--batch.drawCount > 0) return;
    const bySubmesh = this.byLook.get(batch.look);
    const others = bySubmesh?.get(batch.submesh)?.filter((known) => known !== batch) ?? [];
    if (others.length > 0) bySubmesh?.set(batch.submesh, others);
    else bySubmesh?.delete(batch.submesh);
    if (bySubmesh?.size === 0) this.byLook.delete(batch.look);
    if (batch.row < 0) return;
    this.bins.remove(batch);
    this.blankArguments.remove(batch.row);
    this.instances.free(batch.instances);
  }
}
