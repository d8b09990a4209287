import type { Look } from '../materials/look.ts';
import { MATERIAL_GROUP } from '../materials/prelude.ts';
import { ARGUMENT_WORDS, PULLED_ARGUMENTS } from './batches.ts';
import type { DrawTarget } from './draw-target.ts';
import type { Pipelines } from './pipelines.ts';
import { Group } from './shared-bindings.ts';

/** All that a bundle binds besides its materials. A bundle stays valid for as long as its context does. */
export interface BundleContext {
  readonly target: DrawTarget;
  readonly scene: GPUBindGroup;
  readonly lighting: GPUBindGroup;
  readonly screen: GPUBindGroup;
  readonly indices: GPUBuffer;
  readonly drawArguments: GPUBuffer;
}

/** An indirect draw, for each pass of its look. */
export interface BundleCall {
  readonly look: Look;
  readonly style: number;
  /** Of the context's `drawArguments`. */
  readonly row: number;
}

/** Recorded calls. It names no view and no object, so it outlives camera moves and serves every view. */
export class Bundle {
  readonly recorded: GPURenderBundle;
  /** The pipelines' version when it was recorded, if that left calls out; or else -1. */
  private readonly incompleteAt: number = -1;

  constructor(
    device: GPUDevice,
    private readonly pipelines: Pipelines,
    private readonly context: BundleContext,
    calls: Iterable<BundleCall>,
  ) {
    const { target, drawArguments } = context;
    const { name: label, colorFormats, depthStencilFormat, sampleCount } = target;
    const encoder = device.createRenderBundleEncoder({ label, colorFormats, depthStencilFormat, sampleCount });
    encoder.setBindGroup(Group.Scene, context.scene);
    encoder.setBindGroup(Group.Lighting, context.lighting);
    encoder.setBindGroup(Group.Screen, context.screen);
    encoder.setIndexBuffer(context.indices, 'uint32');
    let previous: BundleCall | null = null;
    let passPipelines: (GPURenderPipeline | null)[] = [];
    let boundPipeline: GPURenderPipeline | null = null;
    for (const call of calls) {
      const { look, style, row } = call;
      const { passes } = look.variant.definition;
      if (look !== previous?.look || style !== previous.style) {
        passPipelines = pipelines.forPasses(look, style, target);
        encoder.setBindGroup(MATERIAL_GROUP, look.bindGroup);
      }
      previous = call;
      for (const [index, pipeline] of passPipelines.entries()) {
        if (!pipeline) {
          this.incompleteAt = pipelines.version;
          continue;
        }
        if (pipeline !== boundPipeline) encoder.setPipeline(pipeline);
        boundPipeline = pipeline;
        if (passes[index].isPulled && !pipelines.isSolidShadow(look, target)) {
          encoder.drawIndirect(drawArguments, (row * ARGUMENT_WORDS + PULLED_ARGUMENTS) * 4);
        } else {
          encoder.drawIndexedIndirect(drawArguments, row * ARGUMENT_WORDS * 4);
        }
      }
    }
    this.recorded = encoder.finish();
  }

  isValidIn(context: BundleContext): boolean {
    return context === this.context && (this.incompleteAt < 0 || this.incompleteAt === this.pipelines.version);
  }
}
