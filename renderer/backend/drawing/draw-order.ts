import { endianness } from 'node:os';
import type { RenderState } from '../materials/render-state.ts';
import type { View } from '../view/view.ts';
import type { Batch } from './batches.ts';
import type { Draw, DrawList } from './draw-list.ts';
import { Style } from './pipelines.ts';
import { RunMerger } from './run-merger.ts';

/** Where the two halves of a 64-bit key lie. */
const HIGH: number = endianness() === 'LE' ? 1 : 0;
const LOW: number = 1 - HIGH;

const box: Float32Array = new Float32Array(6);
const distance: Float32Array = new Float32Array(1);
const distanceBits: Int32Array = new Int32Array(distance.buffer);

/** Unity sorts by render queue, then by sorting order, and only then from far to near. */
function byTier(a: Draw, b: Draw): number {
  return a.batch.queue - b.batch.queue || a.description.sortingOrder - b.description.sortingOrder;
}

/** An unsigned integer that falls as the number rises. */
function fallingKey(value: number): number {
  distance[0] = value;
  return distanceBits[0] < 0 ? distanceBits[0] : 0x7fffffff - distanceBits[0];
}

/**
 * The order of the draws that need one. What does not depend on the view is settled when the draws change, as a rank.
 * A view then culls them, sorts only the visible ones of each tier by distance, and lets `RunMerger` bring those of
 * one pipeline together where the picture stays the same.
 */
export class DrawOrder {
  /** By rank. */
  draws: Draw[] = [];
  batches: Batch[] = [];
  rows: Int32Array = new Int32Array(0);
  /** The version of the list's sorted draws that the ranks are for. */
  version = -1;
  /** The ranks of the visible draws, in the order of drawing. */
  visible: Int32Array = new Int32Array(0);
  visibleCount = 0;
  /** By rank, a number for its pipelines, and whether it keeps to the pixels of its bounds. */
  private states: Int32Array = new Int32Array(0);
  private isBounded: Uint8Array = new Uint8Array(0);
  private stateCount = 0;
  private readonly merger = new RunMerger();
  /** The rank after the last one of each tier. */
  private tierEnds: number[] = [];
  /** For each visible draw, its distance above its rank. */
  private keys: BigUint64Array = new BigUint64Array(0);
  private keyWords: Uint32Array = new Uint32Array(0);

  constructor(private readonly list: DrawList) {}

  sort(view: View): void {
    const { list } = this;
    if (this.version !== list.sortedVersion) this.rank();
    const { rows, keyWords } = this;
    let count = 0;
    let rank = 0;
    for (const end of this.tierEnds) {
      const first = count;
      for (; rank < end; rank++) {
        if (!list.isShownIn(rows[rank], view) || !view.seesBox(list.worldBox(rows[rank], box))) continue;
        keyWords[count * 2 + HIGH] = fallingKey(view.sortingDistance(box));
        keyWords[count++ * 2 + LOW] = rank;
      }
      if (count - first > 1) this.keys.subarray(first, count).sort();
    }
    this.visibleCount = count;
    this.mergeRuns(view);
  }

  /** Fills `visible` run by run. The distances in the keys have served, and their places take the runs. */
  private mergeRuns(view: View): void {
    const { list, merger, keyWords, rows, states, isBounded, visible, visibleCount } = this;
    merger.begin(this.stateCount);
    for (let at = 0; at < visibleCount * 2; at += 2) {
      const rank = keyWords[at + LOW];
      keyWords[at + HIGH] = isBounded[rank]
        ? merger.add(states[rank], list.worldBox(rows[rank], box), view)
        : merger.addAnywhere(states[rank]);
    }
    const { items: nextPlaces, length: runCount } = merger.sizes;
    for (let run = 0, start = 0; run < runCount; run++) {
      const size = nextPlaces[run];
      nextPlaces[run] = start;
      start += size;
    }
    for (let at = 0; at < visibleCount * 2; at += 2) visible[nextPlaces[keyWords[at + HIGH]]++] = keyWords[at + LOW];
  }

  private rank(): void {
    const draws = [...this.list.sorted].sort((a, b) => byTier(a, b) || a.serial - b.serial);
    this.version = this.list.sortedVersion;
    this.draws = draws;
    this.batches = draws.map(({ batch }) => batch);
    this.tierEnds = [];
    if (this.rows.length < draws.length) {
      this.rows = new Int32Array(draws.length * 2);
      this.visible = new Int32Array(draws.length * 2);
      this.states = new Int32Array(draws.length * 2);
      this.isBounded = new Uint8Array(draws.length * 2);
      this.keys = new BigUint64Array(draws.length * 2);
      this.keyWords = new Uint32Array(this.keys.buffer);
    }
    const statesByStyle = new Map<RenderState, number[]>();
    this.stateCount = 0;
    draws.forEach((draw, rank) => {
      const { renderState, style } = draw.batch;
      const states = statesByStyle.get(renderState) ?? [];
      statesByStyle.set(renderState, states);
      states[style] ??= this.stateCount++;
      this.rows[rank] = draw.row;
      this.states[rank] = states[style];
      this.isBounded[rank] = Number(renderState.keepsToBounds && !(style & Style.Points));
      if (rank + 1 === draws.length || byTier(draw, draws[rank + 1]) !== 0) this.tierEnds.push(rank + 1);
    });
  }
}
