import { grown } from '../../scene/typed-arrays.ts';
import type { Draw, DrawList } from '../batching/draw-list.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Light } from '../lighting/emitter.ts';
import { DrawFlag, type View } from '../view/view.ts';
import { MAX_ATLAS_AREA, ShadowAtlas } from './atlas.ts';
import { LightShadow } from './light-shadow.ts';

/** The atlas shrinks once this share of it would do. */
const SHRINK_SHARE = 1 / 8;

const sphere: Float32Array = new Float32Array(4);

function areaOf(shadows: readonly LightShadow[]): number {
  return shadows.reduce((sum, { area }) => sum + area, 0);
}

/** Keeps shadow maps from frame to frame, and outdates those in which a caster changes. */
export class ShadowCache {
  readonly atlas: ShadowAtlas;
  private shadows: LightShadow[] = [];
  /** By draw row, the sphere in which it last cast a shadow; a radius of 0 if it cast none. */
  private casters: Float32Array = new Float32Array(0);
  /** The casters in LOD groups, and whether the last view chose each. */
  private readonly detailed = new Map<Draw, boolean>();

  constructor(
    gpu: Gpu,
    private readonly list: DrawList,
  ) {
    this.atlas = new ShadowAtlas(gpu);
  }

  /** A new one has no tiles until `place`. */
  get(light: Light, view: View, mapCount: number, size: number): LightShadow {
    for (const shadow of this.shadows) {
      if (shadow.light === light && shadow.size === size && shadow.maps.length === mapCount && shadow.serves(view)) {
        return shadow;
      }
    }
    if (this.shadows.length === 0) this.watchCasters();
    const shadow = new LightShadow(light, view, mapCount, size);
    this.shadows.push(shadow);
    return shadow;
  }

  /** Gives tiles to shadows that together fit the largest atlas. If it must be packed anew, all are drawn again. */
  place(needed: readonly LightShadow[]): void {
    let isPlaced = true;
    for (const { maps, size } of needed) {
      for (const map of maps) {
        map.tile ??= this.atlas.allocate(size);
        isPlaced &&= map.tile !== null;
      }
    }
    if (isPlaced) return;
    if (areaOf(this.shadows) > MAX_ATLAS_AREA) this.shadows = [...needed];
    this.pack();
  }

  drop(isUnwanted: (shadow: LightShadow) => boolean): void {
    if (!this.shadows.some(isUnwanted)) return;
    for (const { maps } of this.shadows.filter(isUnwanted))
      for (const { tile } of maps) if (tile) this.atlas.free(tile);
    this.shadows = this.shadows.filter((shadow) => !isUnwanted(shadow));
    if (areaOf(this.shadows) <= this.atlas.area * SHRINK_SHARE) this.pack();
    if (this.shadows.length > 0) return;
    this.list.onChanged = null;
    this.casters = new Float32Array(0);
    this.detailed.clear();
  }

  /** A level of detail comes and goes with the viewer's distance, without any change to its draws. */
  followDetailLevels(): void {
    this.detailed.forEach(this.followDetailLevel);
  }

  private readonly followDetailLevel = (wasChosen: boolean, draw: Draw): void => {
    if (this.isChosen(draw) !== wasChosen) this.casterChanged(draw);
  };

  private isChosen({ description: { detailLevel } }: Draw): boolean {
    return !detailLevel || this.list.detailLevels.isChosen(detailLevel);
  }

  private pack(): void {
    this.atlas.reset(areaOf(this.shadows));
    for (const { maps, size } of this.shadows.toSorted((a, b) => b.size - a.size)) {
      for (const map of maps) {
        map.tile = this.atlas.allocate(size);
        map.isCurrent = false;
      }
    }
  }

  private watchCasters(): void {
    this.list.onChanged = this.casterChanged;
    for (const draw of this.list.draws()) this.casterChanged(draw);
  }

  /** A shadow changes both where the caster was and where it is. */
  private readonly casterChanged = (draw: Draw): void => {
    const at = draw.row * 4;
    if (at >= this.casters.length) this.casters = grown(this.casters, at * 2 + 4);
    const { casters, shadows } = this;
    if (casters[at + 3] !== 0) {
      for (let index = 0; index < 4; index++) sphere[index] = casters[at + index];
      for (const shadow of shadows) shadow.outdate(sphere);
    }
    casters[at + 3] = 0;
    const casts = (draw.flags & DrawFlag.CastsShadow) !== 0;
    if (draw.description.detailLevel) {
      if (casts) this.detailed.set(draw, this.isChosen(draw));
      else this.detailed.delete(draw);
    }
    if (!casts) return;
    this.list.worldSphere(draw, sphere);
    for (let index = 0; index < 4; index++) casters[at + index] = sphere[index];
    for (const shadow of shadows) shadow.outdate(sphere);
  };
}
