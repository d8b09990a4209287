import type { Backend } from '../backend.ts';
import type { BundleContext } from '../batching/bundles.ts';
import { DrawOrder } from '../batching/draw-order.ts';
import { colorTarget } from '../batching/draw-target.ts';
import type { Drawer } from '../batching/drawer.ts';
import { OrderedDraws } from '../batching/ordered-draws.ts';
import { HDR_FORMAT } from '../gpu/gpu.ts';
import { Stage } from '../graph/plan.ts';
import type { Pass, TextureHandle } from '../graph/render-graph.ts';
import { GRABS, PER_OBJECT_GRAB } from '../materials/look.ts';
import type { CameraView } from '../view/camera-view.ts';
import { copyColor, resumedPass } from './attachments.ts';

/** What a segment sees of the screen. */
interface Backdrop {
  readonly copy: TextureHandle | null;
  context: BundleContext | null;
  isCopied: boolean;
}

/** Draws what must keep an order, pausing to copy the screen for the materials that read it. */
export function transparentPass(backend: Backend, drawer: Drawer): Pass {
  const { gpu } = backend;
  const { ordered, screenReaders } = drawer.list;
  /** The eyes share an order: were they to disagree on which of two things is in front, the pair would shimmer. */
  const eyeOrders = new WeakMap<CameraView, DrawOrder>();
  const readerBits = (): number => {
    let bits = Math.sign(screenReaders.depth);
    for (let grab = 0; grab < GRABS.length; grab++) bits = bits * 2 + Math.sign(screenReaders.grabs[grab]);
    return bits;
  };
  return {
    name: 'transparent',
    stage: Stage.Transparent,
    shape: (view) => ordered.size > 0 && view.layerMask !== 0 && readerBits(),
    setup: (builder, view) => {
      const color = builder.write('color');
      const depth = builder.write('depth');
      const eyeDepth = screenReaders.depth > 0 ? builder.read('eyeDepth') : null;
      const plain: Backdrop = { copy: null, context: null, isCopied: false };
      const grabbed = GRABS.map((name, grab): Backdrop => {
        const copy = screenReaders.grabs[grab] > 0 ? builder.create(`grab ${name}`, { format: HDR_FORMAT }) : null;
        return { ...plain, copy };
      });
      const backdrops = [plain, ...grabbed.filter(({ copy }) => copy)];
      const { bothEyes } = view;
      const order = (bothEyes && eyeOrders.get(bothEyes)) ?? new DrawOrder(drawer.list);
      if (bothEyes) eyeOrders.set(bothEyes, order);
      const draws = new OrderedDraws(backend, order);
      const target = colorTarget(gpu, view.samples);
      let descriptor: GPURenderPassDescriptor | undefined;

      const refresh = (each: Backdrop): void => {
        const screen = drawer.bindings.screenGroup(each.copy?.().view, eyeDepth?.().view);
        each.context = drawer.context(each.context, target, screen, drawer.orderedArguments.buffer);
        each.isCopied = false;
      };

      return () => {
        descriptor ??= resumedPass('transparent', color(), depth());
        if (!view.isSecondEye) order.update(bothEyes ?? view);
        draws.prepare();
        backdrops.forEach(refresh);
        let pass: GPURenderPassEncoder | null = null;
        for (const segment of draws.segments) {
          if (!segment.isVisible) continue;
          const backdrop = segment.grab < 0 ? plain : grabbed[segment.grab];
          if (backdrop.copy && !backdrop.isCopied) {
            pass?.end();
            pass = null;
            copyColor(gpu, color(), backdrop.copy());
            backdrop.isCopied = segment.grab !== PER_OBJECT_GRAB;
          }
          pass ??= gpu.recorder.beginRenderPass(descriptor);
          draws.draw(pass, segment, backdrop.context as BundleContext);
        }
        pass?.end();
      };
    },
  };
}
