import type { View } from '../view/view.ts';
import type { Draw, DrawList } from './draw-list.ts';

export interface SortedDraw {
  readonly draw: Draw;
  readonly queue: number;
  readonly sortingOrder: number;
  distance: number;
  isVisible: boolean;
}

/** Unity's order: render queue, sorting order, then far to near. */
function compare(a: SortedDraw, b: SortedDraw): number {
  return (
    a.queue - b.queue || a.sortingOrder - b.sortingOrder || b.distance - a.distance || a.draw.serial - b.draw.serial
  );
}

/** One view's order of the draws that need one. Draws out of sight keep their place, so turning changes no order. */
export class DrawOrder {
  draws: SortedDraw[] = [];
  /** Rises whenever `draws` comes to differ in its members, their batches or their order. */
  version = 0;
  private listVersion = -1;
  private readonly sphere = new Float32Array(4);

  constructor(private readonly list: DrawList) {}

  update(view: View): void {
    const isRebuilt = this.listVersion !== this.list.orderedVersion;
    if (isRebuilt) {
      this.listVersion = this.list.orderedVersion;
      this.draws = Array.from(this.list.ordered, (draw) => ({
        draw,
        queue: draw.batch.look.queue,
        sortingOrder: draw.description.sortingOrder,
        distance: 0.5,
        isVisible: false,
      }));
    }
    const { draws, sphere } = this;
    const { viewToWorld } = view;
    let isSorted = true;
    for (let index = 0; index < draws.length; index++) {
      const sorted = draws[index];
      const { draw } = sorted;
      this.list.worldSphere(draw, sphere);
      const x = sphere[0] - viewToWorld[12];
      const y = sphere[1] - viewToWorld[13];
      const z = sphere[2] - viewToWorld[14];
      sorted.distance = view.isOrthographic
        ? x * viewToWorld[8] + y * viewToWorld[9] + z * viewToWorld[10]
        : x * x + y * y + z * z;
      sorted.isVisible = this.list.isSeen(draw, view, sphere);
      if (index > 0 && compare(draws[index - 1], sorted) > 0) isSorted = false;
    }
    if (!isSorted) draws.sort(compare);
    if (isRebuilt || !isSorted) this.version++;
  }
}
