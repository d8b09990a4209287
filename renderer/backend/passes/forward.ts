import type { Backend, Feature } from '../backend.ts';
import { colorTarget, NOTE_ATTACHMENTS, Note } from '../batching/draw-target.ts';
import { Drawer } from '../batching/drawer.ts';
import { EffectChoices } from '../effects/choices.ts';
import { HDR_FORMAT } from '../gpu/gpu.ts';
import { Stage } from '../graph/plan.ts';
import type { Pass } from '../graph/render-graph.ts';
import { resolvingPass } from './attachments.ts';
import { SampleProgram } from './sample-program.ts';
import { transparentPass } from './transparent.ts';

/** Creates `color`, `depth` and the notes that the view's effects need, all with the view's samples. */
function opaquePass(backend: Backend, drawer: Drawer): Pass {
  const { gpu } = backend;
  const choices = backend.get(EffectChoices);
  return {
    name: 'opaque',
    stage: Stage.Opaque,
    shape: (view) => choices.notes(view) * 2 + (view.underlay ? 1 : 0),
    setup: (builder, view) => {
      for (const input of ['visibility', 'clusters', 'shadows']) builder.read(input);
      const { samples } = view;
      const color = builder.create('color', { format: HDR_FORMAT, samples });
      const depth = builder.create('depth', { format: gpu.depthFormat, samples });
      const loadOp = view.underlay ? 'load' : 'clear';
      const notes = choices.notes(view);
      const noted = (notes ? NOTE_ATTACHMENTS : []).map(({ name, format }) =>
        notes & Note[name] ? builder.create(name, { format, samples }) : null,
      );
      const target = colorTarget(gpu, samples, notes);
      let descriptor: GPURenderPassDescriptor | undefined;
      return () => {
        descriptor ??= {
          label: 'opaque',
          colorAttachments: [
            { view: color().view, loadOp, clearValue: view.clearColor, storeOp: 'store' },
            ...noted.map((note) => note && ({ view: note().view, loadOp: 'clear', storeOp: 'store' } as const)),
          ],
          depthStencilAttachment: {
            view: depth().view,
            depthLoadOp: 'clear',
            depthClearValue: 0,
            depthStoreOp: 'store',
            stencilLoadOp: 'clear',
            stencilStoreOp: 'store',
          },
        };
        view.underlay?.(color());
        const pass = gpu.recorder.beginRenderPass(descriptor);
        drawer.drawCulled(pass, target);
        pass.end();
      };
    },
  };
}

/** Creates `eyeDepth`: how far in front of the view each opaque pixel lies. It runs only if a pass reads that. */
function eyeDepthPass({ gpu }: Backend, drawer: Drawer): Pass {
  const program = new SampleProgram(gpu, 'passes/eye-depth', 'depth');
  return {
    name: 'eye depth',
    stage: Stage.AfterOpaque,
    setup: (builder, view) => {
      const depth = builder.read('depth');
      const eyeDepth = builder.create('eyeDepth', { format: 'r32float' });
      return () => program.draw(view, eyeDepth(), { depth: depth().levels[0], view: drawer.viewUniform.buffer });
    },
  };
}

/** From here on, `color` has one sample. */
function resolvePass({ gpu }: Backend): Pass {
  return {
    name: 'resolve',
    stage: Stage.Resolve,
    shape: (view) => view.samples > 1,
    setup: (builder) => {
      const samples = builder.read('color');
      const resolved = builder.create('color', { format: HDR_FORMAT });
      let descriptor: GPURenderPassDescriptor | undefined;
      return () => {
        descriptor ??= resolvingPass(samples(), resolved());
        gpu.recorder.beginRenderPass(descriptor).end();
      };
    },
  };
}

/** The passes that draw a view's objects, in linear HDR. */
export class ForwardPasses implements Feature {
  readonly passes: readonly Pass[];

  constructor(backend: Backend) {
    const drawer = backend.get(Drawer);
    this.passes = [
      opaquePass(backend, drawer),
      eyeDepthPass(backend, drawer),
      transparentPass(backend, drawer),
      resolvePass(backend),
    ];
  }
}
