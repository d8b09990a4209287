import type { Backend } from '../backend.ts';
import type { BundleContext } from '../batching/bundles.ts';
import { colorTarget } from '../batching/draw-target.ts';
import type { Drawer } from '../batching/drawer.ts';
import { OrderedDraws } from '../batching/ordered-draws.ts';
import { HDR_FORMAT } from '../gpu/gpu.ts';
import { Stage } from '../graph/plan.ts';
import type { Pass, TextureHandle } from '../graph/render-graph.ts';
import { copyColor, resumedPass } from './attachments.ts';

/** What a segment sees of the screen. */
interface Backdrop {
  readonly copy: TextureHandle | null;
  context: BundleContext | null;
}

/** Draws what must keep an order, pausing to copy the screen for the materials that read it. */
export function transparentPass(backend: Backend, drawer: Drawer): Pass {
  const { gpu } = backend;
  const { ordered, screenReaders } = drawer.list;
  return {
    name: 'transparent',
    stage: Stage.Transparent,
    shape: (view) =>
      ordered.size > 0 && view.layerMask !== 0 && Math.sign(screenReaders.depth) + 2 * Math.sign(screenReaders.color),
    setup: (builder, view) => {
      const color = builder.write('color');
      const depth = builder.write('depth');
      const eyeDepth = screenReaders.depth > 0 ? builder.read('eyeDepth') : null;
      const backdrop = (name: string): Backdrop => ({
        copy: screenReaders.color > 0 ? builder.create(name, { format: HDR_FORMAT }) : null,
        context: null,
      });
      const shared = backdrop('sharedGrab');
      const perObject = backdrop('objectGrab');
      const draws = new OrderedDraws(backend);
      const target = colorTarget(gpu, view.samples);
      let descriptor: GPURenderPassDescriptor | undefined;

      const refresh = (each: Backdrop): BundleContext => {
        const screen = drawer.bindings.screenGroup(each.copy?.().view, eyeDepth?.().view);
        each.context = drawer.context(each.context, target, screen, drawer.orderedArguments.buffer);
        return each.context;
      };

      return () => {
        descriptor ??= resumedPass('transparent', color(), depth());
        draws.prepare(view);
        const sharedContext = refresh(shared);
        const objectContext = refresh(perObject);
        let pass: GPURenderPassEncoder | null = null;
        let hasSharedGrab = false;
        for (const segment of draws.segments) {
          if (!segment.isVisible) continue;
          const isPerObject = segment.grab === 'per-object';
          const { copy } = isPerObject ? perObject : shared;
          if (copy && segment.grab && (isPerObject || !hasSharedGrab)) {
            pass?.end();
            pass = null;
            copyColor(gpu, color(), copy());
            hasSharedGrab ||= !isPerObject;
          }
          pass ??= gpu.recorder.beginRenderPass(descriptor);
          draws.draw(pass, segment, isPerObject ? objectContext : sharedContext);
        }
        pass?.end();
      };
    },
  };
}
