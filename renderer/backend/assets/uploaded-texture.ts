import {
  ColorProfile,
  ProtocolError,
  TEXTURE_BLOCKS,
  type TextureBlock,
  textureLevelBytes,
} from '../../../interprocess/protocol/index.ts';
import type { Steps } from '../../host-link.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { StoredFormat } from './texture-formats.ts';
import type { TextureDimension, TextureImage } from './textures.ts';

/** Uploaded between two chances to yield. */
const BYTES_PER_STEP: number = 2 ** 19;
const MAX_TEXTURE_BYTES: number = 2 ** 31;

export interface TextureDescription {
  readonly dimension: TextureDimension;
  readonly width: number;
  readonly height: number;
  /** Slices of a 3D texture, 6 for a cubemap, or else 1. */
  readonly depth: number;
  readonly mipmapCount: number;
  readonly format: number;
  readonly profile: number;
}

/** A GPU texture whose pixels come from the host. */
export class UploadedTexture {
  readonly texture: GPUTexture;
  readonly block: TextureBlock;
  private readonly view: GPUTextureView;
  private readonly stored: StoredFormat;
  /** The finest level that has data. Small levels may arrive first. */
  private firstLevel: number = Number.POSITIVE_INFINITY;

  constructor(
    private readonly gpu: Gpu,
    label: string,
    readonly description: TextureDescription,
    formats: ReadonlyMap<number, StoredFormat>,
  ) {
    const { dimension, width, height, depth, mipmapCount, format, profile } = description;
    const stored = formats.get(format);
    const block = TEXTURE_BLOCKS.get(format);
    if (!stored || !block || (dimension === '3d' && block.size > 1)) {
      throw new ProtocolError(`texture format ${format} is not supported`);
    }
    const { maxTextureDimension2D, maxTextureDimension3D } = gpu.device.limits;
    const limit = dimension === '3d' ? maxTextureDimension3D : maxTextureDimension2D;
    const size = [roundUp(width, block.size), roundUp(height, block.size), depth];
    if (Math.min(width, height, depth) < 1 || Math.max(...size) > limit) {
      throw new ProtocolError(`a size of ${width}x${height}x${depth} lies outside 1 to ${limit}`);
    }
    if (textureLevelBytes(block, width, height) * depth > MAX_TEXTURE_BYTES) {
      throw new ProtocolError(`a size of ${width}x${height}x${depth} exceeds 2 GiB`);
    }
    const fullChain = 1 + Math.floor(Math.log2(Math.max(width, height, dimension === '3d' ? depth : 1)));
    this.block = block;
    this.stored = stored;
    this.texture = gpu.device.createTexture({
      label,
      size,
      dimension: dimension === '3d' ? '3d' : '2d',
      mipLevelCount: Math.min(Math.max(mipmapCount, 1), fullChain),
      format: (stored.hasSrgb && profile !== ColorProfile.Linear
        ? `${stored.format}-srgb`
        : stored.format) as GPUTextureFormat,
      usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
    });
    this.view = this.texture.createView({ dimension });
  }

  /** Null until some pixels have arrived. */
  get image(): TextureImage | null {
    const { dimension, width, height } = this.description;
    const { view, firstLevel } = this;
    return Number.isFinite(firstLevel) ? { view, dimension, width, height, firstLevel } : null;
  }

  /** Writes one face or slice of a level from the start of `source`, and returns how many bytes that took. */
  *write(level: number, layer: number, source: Uint8Array<ArrayBuffer>): Steps<number> {
    const { block, texture, stored } = this;
    if (level < 0 || level >= texture.mipLevelCount) {
      throw new ProtocolError(`it has no level ${level}, only ${texture.mipLevelCount}`);
    }
    const columns = Math.ceil(Math.max(1, this.description.width >> level) / block.size);
    const rows = Math.ceil(Math.max(1, this.description.height >> level) / block.size);
    const rowBytes = columns * block.bytes;
    if (source.length < rows * rowBytes) {
      throw new ProtocolError(`level ${level} has ${source.length} of ${rows * rowBytes} bytes`);
    }
    const rowsPerStep = Math.ceil(BYTES_PER_STEP / rowBytes);
    for (let row = 0; row < rows; row += rowsPerStep) {
      const count = Math.min(rowsPerStep, rows - row);
      const slice = source.subarray(row * rowBytes, (row + count) * rowBytes);
      const pixels = stored.convert?.(slice) ?? slice;
      this.gpu.device.queue.writeTexture(
        { texture, mipLevel: level, origin: [0, row * block.size, layer] },
        pixels,
        { bytesPerRow: pixels.length / count },
        [columns * block.size, count * block.size],
      );
      yield;
    }
    this.firstLevel = Math.min(this.firstLevel, level);
    return rows * rowBytes;
  }
}

function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}
