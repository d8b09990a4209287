import { TextureFormat } from './generated/enums.ts';

/** How a format's pixels are grouped. Uncompressed formats have blocks of one pixel. */
export interface TextureBlock {
  /** Width and height in pixels. */
  readonly size: number;
  readonly bytes: number;
}

const F: typeof TextureFormat = TextureFormat;
const blockTable: [size: number, bytes: number, formats: number[]][] = [
  [1, 0, [F.Unknown]],
  [1, 1, [F.Alpha8, F.R8]],
  [1, 2, [F.RGB565, F.BGR565, F.RHalf]],
  [1, 3, [F.RGB24]],
  [1, 4, [F.ARGB32, F.RGBA32, F.BGRA32, F.RGHalf, F.RFloat]],
  [1, 8, [F.RGBAHalf, F.ARGBHalf, F.RGFloat]],
  [1, 16, [F.RGBAFloat, F.ARGBFloat]],
  [4, 8, [F.BC1, F.BC4, F.ETC2_RGB, F.ETC2_RGBA1]],
  [4, 16, [F.BC2, F.BC3, F.BC5, F.BC6H, F.BC7, F.ETC2_RGBA8, F.ASTC_4x4]],
  [5, 16, [F.ASTC_5x5]],
  [6, 16, [F.ASTC_6x6]],
  [8, 16, [F.ASTC_8x8]],
  [10, 16, [F.ASTC_10x10]],
  [12, 16, [F.ASTC_12x12]],
];

/** By `TextureFormat`. */
export const TEXTURE_BLOCKS: ReadonlyMap<number, TextureBlock> = new Map(
  blockTable.flatMap(([size, bytes, formats]) => formats.map((format) => [format, { size, bytes }] as const)),
);

/** Bytes of one mip level, which rounds up to whole blocks. */
export function textureLevelBytes(block: TextureBlock, width: number, height: number): number {
  return Math.ceil(width / block.size) * Math.ceil(height / block.size) * block.bytes;
}

/** The byte offset of an entry of `mipStarts`, which counts pixels. */
export function mipStartBytes(block: TextureBlock, pixels: number): number {
  return Math.floor((pixels * block.bytes) / (block.size * block.size));
}
