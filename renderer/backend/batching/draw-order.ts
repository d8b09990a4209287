import { endianness } from 'node:os';
import type { View } from '../view/view.ts';
import type { Batch } from './batches.ts';
import type { Draw, DrawList } from './draw-list.ts';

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
 * A view then culls them, and sorts only the visible ones of each tier by distance.
 */
export class DrawOrder {
  /** By rank. */
  draws: Draw[] = [];
  batches: Batch[] = [];
  rows: Int32Array = new Int32Array(0);
  /** The version of the list's sorted draws that the ranks are for. */
  version = -1;
  visibleCount = 0;
  /** The rank after the last one of each tier. */
  private tierEnds: number[] = [];
  /** For each visible draw, its distance above its rank. */
  private keys: BigUint64Array = new BigUint64Array(0);
  private keyWords: Uint32Array = new Uint32Array(0);

  constructor(private readonly list: DrawList) {}

  /** The rank of the visible draw that has a place in the order. */
  rankAt(place: number): number {
    return this.keyWords[place * 2 + LOW];
  }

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
  }

  private rank(): void {
    const draws = [...this.list.sorted].sort((a, b) => byTier(a, b) || a.serial - b.serial);
    this.version = this.list.sortedVersion;
    this.draws = draws;
    this.batches = draws.map(({ batch }) => batch);
    this.tierEnds = [];
    if (this.rows.length < draws.length) {
      this.rows = new Int32Array(draws.length * 2);
      this.keys = new BigUint64Array(draws.length * 2);
      this.keyWords = new Uint32Array(this.keys.buffer);
    }
    draws.forEach((draw, rank) => {
      this.rows[rank] = draw.row;
      if (rank + 1 === draws.length || byTier(draw, draws[rank + 1]) !== 0) this.tierEnds.push(rank + 1);
    });
  }
}
