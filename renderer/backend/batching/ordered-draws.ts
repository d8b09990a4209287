import type { Backend } from '../backend.ts';
import { PER_OBJECT_GRAB } from '../materials/look.ts';
import { ARGUMENT_WORDS, type Batch } from './batches.ts';
import { Bundle, type BundleCall, type BundleContext } from './bundles.ts';
import type { DrawOrder } from './draw-order.ts';
import { Drawer } from './drawer.ts';

/** A segment is recorded again when any of its looks changes, so this bounds the cost of one change. */
const MAX_RUNS_PER_SEGMENT = 128;

/** Neighbours in the order that share a batch, and so a call. */
interface Run extends BundleCall {
  readonly batch: Batch;
  drawCount: number;
}

/** Runs that share a bundle: between two segments, the stencil reference may change or the screen be copied. */
export interface Segment {
  readonly runs: Run[];
  readonly stencilReference: number;
  /** That of its looks. */
  readonly grab: number;
  isVisible: boolean;
  bundle: Bundle | null;
}

/** Calls take their mesh from their arguments, so a bundle fits any runs with the same looks in the same rows. */
function hasSameCalls(a: readonly Run[], b: readonly Run[]): boolean {
  const matches = ({ look, style, row }: Run, index: number): boolean =>
    look === b[index].look && style === b[index].style && row === b[index].row;
  return a.length === b.length && a.every(matches);
}

/** One view's sorted draws, as indirect calls in cached bundles. */
export class OrderedDraws {
  segments: Segment[] = [];
  private runCount = 0;
  private readonly drawer: Drawer;
  private splitVersion = -1;

  constructor(
    private readonly backend: Backend,
    private readonly order: DrawOrder,
  ) {
    this.drawer = backend.get(Drawer);
  }

  /** Uploads the order as it now is. Call it outside a render pass. */
  prepare(): void {
    if (this.splitVersion !== this.order.version) this.split();
    this.splitVersion = this.order.version;
    if (this.runCount === 0) return;
    const { recorder } = this.backend.gpu;
    const { draws } = this.order;
    const { firstOrderedInstance, orderedArguments, list } = this.drawer;

    let at = recorder.stage(list.batches.instances.buffer, firstOrderedInstance, draws.length);
    for (const { draw, isVisible } of draws) if (isVisible) recorder.words[at++] = draw.row;

    const start = recorder.stage(orderedArguments.buffer, 0, this.runCount * ARGUMENT_WORDS);
    let instance = firstOrderedInstance;
    let index = 0;
    for (const segment of this.segments) {
      const segmentStart = instance;
      for (const { batch, row, drawCount } of segment.runs) {
        const runStart = instance;
        for (const end = index + drawCount; index < end; index++) if (draws[index].isVisible) instance++;
        batch.writeArguments(recorder.words, start + row * ARGUMENT_WORDS, runStart, instance - runStart);
      }
      segment.isVisible = instance > segmentStart;
    }
  }

  draw(pass: GPURenderPassEncoder, segment: Segment, context: BundleContext): void {
    if (!segment.bundle?.isValidIn(context)) {
      segment.bundle = new Bundle(this.backend.gpu.device, this.drawer.pipelines, context, segment.runs);
    }
    pass.setStencilReference(segment.stencilReference);
    pass.executeBundles([segment.bundle.recorded]);
  }

  private split(): void {
    const previous = this.segments;
    this.segments = [];
    this.runCount = 0;
    let segment: Segment | undefined;
    let run: Run | undefined;
    for (const { draw } of this.order.draws) {
      const { batch } = draw;
      const { look, style } = batch;
      const { grab, stencilReference } = look;
      // Each object draws all its passes before the next one starts.
      if (run?.batch === batch && grab !== PER_OBJECT_GRAB && look.states.length === 1) {
        run.drawCount++;
        continue;
      }
      const fits = segment?.stencilReference === stencilReference && segment.grab === grab && grab !== PER_OBJECT_GRAB;
      if (!segment || !fits || segment.runs.length === MAX_RUNS_PER_SEGMENT) {
        segment = { runs: [], stencilReference, grab, isVisible: false, bundle: null };
        this.segments.push(segment);
      }
      run = { batch, look, style, row: this.runCount++, drawCount: 1 };
      segment.runs.push(run);
    }
    this.segments.forEach((fresh, index) => {
      if (previous[index] && hasSameCalls(fresh.runs, previous[index].runs)) fresh.bundle = previous[index].bundle;
    });
  }
}
