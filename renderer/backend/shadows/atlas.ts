import { SHADOW_TARGET } from '../batching/draw-target.ts';
import type { Gpu } from '../gpu/gpu.ts';

/** In texels: a side of 8192, which every device allows. */
export const MAX_ATLAS_AREA: number = 8192 ** 2;

/** A square whose side is a power of two. */
export interface Tile {
  readonly x: number;
  readonly y: number;
  readonly size: number;
}

/** Every other bit of a number, from the lowest on. */
function evenBits(value: number): number {
  let result = 0;
  for (let bit = 0; bit < 16; bit++) result |= ((value >> (bit * 2)) & 1) << bit;
  return result;
}

/** One depth texture for all shadow maps. Tiles follow a Z curve, so the largest first leave no gaps. */
export class ShadowAtlas {
  /** Null while it holds nothing. */
  view: GPUTextureView | null = null;
  /** A second texture with the same tiles, for the depth of still casters. Null until a map needs it. */
  stillView: GPUTextureView | null = null;
  area = 0;
  private texture: GPUTexture | null = null;
  private usedArea = 0;
  private spare: Tile[] = [];
  private stillTexture: GPUTexture | null = null;
  /** The round of `GpuMemory` in which that was last refused. */
  private refusedIn = -1;

  constructor(private readonly gpu: Gpu) {}

  /** Forgets every tile, and makes room for at least `neededArea` texels. */
  reset(neededArea: number): void {
    const bits = Math.ceil(Math.log2(neededArea));
    this.usedArea = 0;
    this.spare = [];
    if (this.area === 2 ** bits) return;
    this.area = 2 ** bits;
    if (this.texture) this.gpu.recorder.retire(this.texture);
    if (this.stillTexture) this.gpu.recorder.retire(this.stillTexture);
    this.texture = this.view = this.stillTexture = this.stillView = null;
    if (neededArea === 0) return;
    this.texture = this.gpu.memory.createTexture('lighting', {
      label: 'shadow atlas',
      size: [2 ** Math.ceil(bits / 2), 2 ** Math.floor(bits / 2)],
      format: SHADOW_TARGET.depthStencilFormat,
      usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING,
    });
    this.view = this.texture.createView();
  }

  /** Null if there is no room. */
  allocate(size: number): Tile | null {
    const index = this.spare.findIndex((tile) => tile.size === size);
    if (index >= 0) return this.spare.splice(index, 1)[0];
    const area = size * size;
    const start = Math.ceil(this.usedArea / area) * area;
    if (start + area > this.area) return null;
    this.usedArea = start + area;
    return { x: evenBits(start), y: evenBits(start >> 1), size };
  }

  free(tile: Tile): void {
    this.spare.push(tile);
  }

  /** Returns whether there is a `stillView`. It only saves time, so it is not made when memory is short. */
  makeStillView(): boolean {
    const { memory } = this.gpu;
    if (this.stillView || !this.texture || this.refusedIn === memory.round) return this.stillView !== null;
    const { width, height, format, usage } = this.texture;
    const bytes = this.area * 4;
    const request = { label: 'still shadow casters', size: [width, height], format, usage };
    this.stillTexture = memory.roomFor(bytes) >= bytes ? memory.tryTexture('lighting', request) : null;
    this.stillView = this.stillTexture?.createView() ?? null;
    if (!this.stillView) this.refusedIn = memory.round;
    return this.stillView !== null;
  }
}
