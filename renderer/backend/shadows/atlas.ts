import { SHADOW_TARGET } from '../batching/draw-target.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { loadShader } from '../gpu/shader-source.ts';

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
  area = 0;
  private texture: GPUTexture | null = null;
  private usedArea = 0;
  private spare: Tile[] = [];
  private eraser: GPURenderPipeline | null = null;

  constructor(private readonly gpu: Gpu) {}

  /** Forgets every tile, and makes room for at least `neededArea` texels. */
  reset(neededArea: number): void {
    const bits = Math.ceil(Math.log2(neededArea));
    this.usedArea = 0;
    this.spare = [];
    if (this.area === 2 ** bits) return;
    this.area = 2 ** bits;
    if (this.texture) this.gpu.recorder.retire(this.texture);
    this.texture = this.view = null;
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

  /** Starts a pass on one tile, which it empties. The caller ends the pass. */
  beginTile({ x, y, size }: Tile): GPURenderPassEncoder {
    const pass = this.gpu.recorder.beginRenderPass({
      label: 'shadow map',
      colorAttachments: [],
      depthStencilAttachment: { view: this.view as GPUTextureView, depthLoadOp: 'load', depthStoreOp: 'store' },
    });
    pass.setViewport(x, y, size, size, 0, 1);
    pass.setScissorRect(x, y, size, size);
    // A load operation would clear the other tiles too.
    this.eraser ??= this.gpu.device.createRenderPipeline({
      label: 'erase shadow map',
      layout: 'auto',
      vertex: { module: this.gpu.createShaderModule(loadShader('modules/fullscreen')) },
      depthStencil: { format: SHADOW_TARGET.depthStencilFormat, depthWriteEnabled: true, depthCompare: 'always' },
    });
    pass.setPipeline(this.eraser);
    pass.draw(3);
    return pass;
  }
}
