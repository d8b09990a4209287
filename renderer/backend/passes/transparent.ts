import type { Transforms } from '../../scene/transforms.ts';
import type { DrawDispatcher } from '../drawing/dispatcher.ts';
import { colorTarget } from '../drawing/draw-target.ts';
import { SortedDraws } from '../drawing/sorted-draws.ts';
import { type Gpu, HDR_FORMAT } from '../gpu/gpu.ts';
import type { PassBuilder } from '../graph/pass-builder.ts';
import { Stage } from '../graph/plan.ts';
import type { Pass } from '../graph/render-graph.ts';
import { COLOR, DEPTH, EYE_DEPTH } from '../graph/resources.ts';
import type { Materials } from '../materials/materials.ts';
import { GRABS, PER_OBJECT_GRAB } from '../materials/render-state.ts';
import type { CameraView } from '../view/camera-view.ts';
import { ScreenGrab } from './screen-grab.ts';

/** Draws what must keep an order, pausing to copy the screen for the materials that read it. */
export class TransparentPass implements Pass {
  readonly name: string = 'transparent';
  readonly stage: number = Stage.Transparent;
  private readonly sorted: SortedDraws;
  private readonly screenGrab: ScreenGrab;
  /** For each of `GRABS`, the first run that reads it, or -1. */
  private readonly firstReaders: number[] = GRABS.map(() => -1);
  /** The view that `sorted` was last prepared for. */
  private sortedFor: CameraView | null = null;

  constructor(
    private readonly gpu: Gpu,
    private readonly dispatcher: DrawDispatcher,
    materials: Materials,
    transforms: Transforms,
  ) {
    this.sorted = new SortedDraws(gpu, dispatcher, transforms);
    this.screenGrab = new ScreenGrab(gpu, dispatcher.list, materials);
  }

  shape(view: CameraView): false | number {
    const { sorted, screenReaders } = this.dispatcher.list;
    if (sorted.size === 0 || view.showsOnlySky) return false;
    let readerBits = Math.sign(screenReaders.depth);
    for (const count of screenReaders.grabs) readerBits = readerBits * 2 + Math.sign(count);
    return readerBits;
  }

  setup(builder: PassBuilder, view: CameraView): () => void {
    const { dispatcher, sorted } = this;
    const { bindings } = dispatcher;
    const { screenReaders } = dispatcher.list;
    const color = builder.write(COLOR);
    const attachments = builder.renderTarget('transparent', { colors: [color], depth: builder.write(DEPTH) });
    const eyeDepth = screenReaders.depth > 0 ? builder.read(EYE_DEPTH) : null;
    const copies = GRABS.map((name, grab) =>
      screenReaders.grabs[grab] > 0 ? builder.scratch(`grab ${name}`, { format: HDR_FORMAT }) : null,
    );
    const target = colorTarget(this.gpu, view.samples);
    return () => {
      // The eyes share an order: were they to disagree on which of two things is in front, the pair would shimmer.
      if (!view.isSecondEye || this.sortedFor !== view.bothEyes) sorted.prepare(view.bothEyes ?? view, target);
      this.sortedFor = view.bothEyes;
      const lastPause = this.findPauses();
      let pass: GPURenderPassEncoder | null = null;
      let boundGrab = -1;
      for (let index = 0; index < sorted.runCount; index++) {
        const run = sorted.runs[index];
        const { grab } = run.state.renderState;
        const copy = grab < 0 ? null : copies[grab];
        if (copy && (grab === PER_OBJECT_GRAB || this.firstReaders[grab] === index)) {
          pass?.end();
          pass = null;
          this.boundReaders(grab, index, view);
          this.screenGrab.copy(color(), copy());
        }
        if (!pass) {
          pass = dispatcher.beginPass(attachments.describe(index >= lastPause));
          bindings.bindAll(pass, target, bindings.screenGroup(copy?.().view, eyeDepth?.().view));
          sorted.begin();
          boundGrab = grab;
        } else if (copy && grab !== boundGrab) {
          bindings.bindScreen(pass, bindings.screenGroup(copy().view, eyeDepth?.().view));
          boundGrab = grab;
        }
        sorted.draw(pass, target, run);
      }
      pass?.end();
    };
  }

  /** Returns the last run before which the screen is copied, or -1. */
  private findPauses(): number {
    const { runs, runCount } = this.sorted;
    const firstReaders = this.firstReaders.fill(-1);
    let lastPause = -1;
    for (let index = 0; index < runCount; index++) {
      const { grab } = runs[index].state.renderState;
      if (grab < 0 || (grab !== PER_OBJECT_GRAB && firstReaders[grab] >= 0)) continue;
      firstReaders[grab] = lastPause = index;
    }
    return lastPause;
  }

  /** Gives the screen grab the draws that will read the copy taken before run `first`. */
  private boundReaders(grab: number, first: number, view: CameraView): void {
    const { sorted, screenGrab } = this;
    screenGrab.begin();
    for (let index = first; index < (grab === PER_OBJECT_GRAB ? first + 1 : sorted.runCount); index++) {
      const { state, start, end } = sorted.runs[index];
      if (state.renderState.grab !== grab) continue;
      for (let place = start; place < end; place++) screenGrab.include(sorted.drawAt(place), view);
    }
  }
}
