import type { Bin, Bins } from './bins.ts';
import { Bundle, type BundleContext } from './bundles.ts';
import { SHADOW_TARGET } from './draw-target.ts';
import type { Pipelines } from './pipelines.ts';

interface Step {
  readonly stencilReference: number;
  readonly bundles: GPURenderBundle[];
}

/** The bundles of all bins for one target. While nothing changes, drawing them is one WebGPU call. */
export class BinBundles {
  context: BundleContext | null = null;
  private readonly byBin = new WeakMap<Bin, { bundle: Bundle; version: number }>();
  private steps: Step[] = [];
  private binsVersion = -1;
  private pipelinesVersion = -1;

  constructor(
    private readonly device: GPUDevice,
    private readonly pipelines: Pipelines,
    private readonly bins: Bins,
  ) {}

  draw(pass: GPURenderPassEncoder, context: BundleContext): void {
    const { bins, pipelines } = this;
    if (context !== this.context || bins.version !== this.binsVersion || pipelines.version !== this.pipelinesVersion) {
      this.context = context;
      this.binsVersion = bins.version;
      this.pipelinesVersion = pipelines.version;
      this.steps = this.record(context);
    }
    for (const { stencilReference, bundles } of this.steps) {
      pass.setStencilReference(stencilReference);
      pass.executeBundles(bundles);
    }
  }

  private record(context: BundleContext): Step[] {
    const isShadow = context.target === SHADOW_TARGET;
    const steps: Step[] = [];
    for (const bin of this.bins.inDrawOrder()) {
      if (bin.isShadowOnly && !isShadow) continue;
      let cached = this.byBin.get(bin);
      if (cached?.version !== bin.version || !cached.bundle.isValidIn(context)) {
        const calls = [...bin.batches]
          .filter(({ look }) => !isShadow || look.castsShadows)
          .sort((a, b) => (a.look === b.look ? a.style - b.style : a.look.key < b.look.key ? -1 : 1));
        cached = { bundle: new Bundle(this.device, this.pipelines, context, calls), version: bin.version };
        this.byBin.set(bin, cached);
      }
      const { stencilReference } = bin;
      if (steps.at(-1)?.stencilReference !== stencilReference) steps.push({ stencilReference, bundles: [] });
      steps[steps.length - 1].bundles.push(cached.bundle.recorded);
    }
    return steps;
  }
}
