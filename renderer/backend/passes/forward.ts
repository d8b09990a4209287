import type { Backend, Feature } from '../backend.ts';
import { colorTarget } from '../batching/draw-target.ts';
import { Drawer } from '../batching/drawer.ts';
import { HDR_FORMAT } from '../gpu/gpu.ts';
import { FullscreenProgram } from '../gpu/programs.ts';
import { Stage } from '../graph/plan.ts';
import type { Pass } from '../graph/render-graph.ts';
import { copyColor } from './attachments.ts';
import { transparentPass } from './transparent.ts';

/** Finds what the view sees. Its result, `visibility`, includes the view uniform. */
function cullPass(drawer: Drawer): Pass {
  return {
    name: 'cull',
    stage: Stage.Cull,
    setup: (builder, view) => {
      builder.provide('visibility');
      return () => drawer.cull(view);
    },
  };
}

/** Creates `color` and `depth`, with the view's samples. */
function opaquePass({ gpu }: Backend, drawer: Drawer): Pass {
  return {
    name: 'opaque',
    stage: Stage.Opaque,
    shape: (view) => (view.underlay ? 'over a picture' : 'cleared'),
    setup: (builder, view) => {
      for (const input of ['visibility', 'clusters', 'shadows']) builder.read(input);
      const { samples } = view;
      const color = builder.create('color', { format: HDR_FORMAT, samples });
      const depth = builder.create('depth', { format: gpu.depthFormat, samples });
      const loadOp = view.underlay ? 'load' : 'clear';
      let descriptor: GPURenderPassDescriptor | undefined;
      return () => {
        descriptor ??= {
          label: 'opaque',
          colorAttachments: [{ view: color().view, loadOp, clearValue: view.clearColor, storeOp: 'store' }],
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
        drawer.drawCulled(pass, colorTarget(gpu, samples));
        pass.end();
      };
    },
  };
}

/** Creates `eyeDepth`: how far in front of the view each opaque pixel lies. It runs only if a pass reads that. */
function eyeDepthPass({ gpu }: Backend, drawer: Drawer): Pass {
  const programFor = (type: string): FullscreenProgram =>
    new FullscreenProgram(gpu, 'passes/eye-depth', 'main', `@group(0) @binding(0) var depth: ${type};`);
  const [single, multiple] = [programFor('texture_depth_2d'), programFor('texture_depth_multisampled_2d')];
  return {
    name: 'eye depth',
    stage: Stage.AfterOpaque,
    setup: (builder, view) => {
      const depth = builder.read('depth');
      const eyeDepth = builder.create('eyeDepth', { format: 'r32float' });
      const program = view.samples > 1 ? multiple : single;
      return () => program.draw(eyeDepth(), { depth: depth().levels[0], view: drawer.viewUniform.buffer });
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
      return () => copyColor(gpu, samples(), resolved());
    },
  };
}

/** The passes that draw a view's objects, in linear HDR. */
export class ForwardPasses implements Feature {
  readonly passes: readonly Pass[];

  constructor(backend: Backend) {
    const drawer = backend.get(Drawer);
    this.passes = [
      cullPass(drawer),
      opaquePass(backend, drawer),
      eyeDepthPass(backend, drawer),
      transparentPass(backend, drawer),
      resolvePass(backend),
    ];
  }
}
