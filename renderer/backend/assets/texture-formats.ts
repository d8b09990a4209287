import { TextureFormat } from '../../../interprocess/protocol/index.ts';
import { toHalf } from './half-float.ts';

/** How a `TextureFormat` is stored on the GPU. */
export interface StoredFormat {
  readonly format: GPUTextureFormat;
  /** Whether `format` has an `-srgb` twin. */
  readonly hasSrgb?: boolean;
  readonly feature?: GPUFeatureName;
  /** Rewrites pixels whose layout the GPU lacks. */
  convert?(source: Uint8Array): Uint8Array<ArrayBuffer>;
}

type Convert = NonNullable<StoredFormat['convert']>;

/** `order` gives the source byte of each target byte, or -1 for 255. */
function shuffle(sourceBytes: number, order: readonly number[]): Convert {
  return (source) => {
    const target = new Uint8Array((source.length / sourceBytes) * order.length);
    for (let from = 0, to = 0; from < source.length; from += sourceBytes) {
      for (const byte of order) target[to++] = byte < 0 ? 255 : source[from + byte];
    }
    return target;
  };
}

function expand565(redShift: number): Convert {
  return (source) => {
    const target = new Uint8Array(source.length * 2);
    for (let from = 0, to = 0; from < source.length; from += 2) {
      const bits = source[from] | (source[from + 1] << 8);
      target[to++] = Math.round((((bits >> redShift) & 31) * 255) / 31);
      target[to++] = Math.round((((bits >> 5) & 63) * 255) / 63);
      target[to++] = Math.round((((bits >> (11 - redShift)) & 31) * 255) / 31);
      target[to++] = 255;
    }
    return target;
  };
}

/** `order` gives the source channel of each target channel. */
function narrowToHalf(order: readonly number[]): Convert {
  return (source) => {
    const floats = new DataView(source.buffer, source.byteOffset, source.length);
    const halves = new Uint16Array(source.length / 4);
    for (let at = 0; at < halves.length; at++) {
      const channel = at % order.length;
      halves[at] = toHalf(floats.getFloat32((at - channel + order[channel]) * 4, true));
    }
    return new Uint8Array(halves.buffer);
  };
}

const rgba8 = (convert?: Convert): StoredFormat => ({ format: 'rgba8unorm', hasSrgb: true, convert });
const float32 = (format: GPUTextureFormat, convert?: Convert): StoredFormat => ({
  format,
  convert,
  feature: 'float32-filterable',
});
const compressed = (format: GPUTextureFormat, hasSrgb = true): StoredFormat => ({
  format,
  hasSrgb,
  feature: `texture-compression-${/^(bc|etc2|astc)/.exec(format)?.[0]}` as GPUFeatureName,
});
const ALPHA_FIRST_FLOATS: number[] = Array.from({ length: 16 }, (_, byte) => (byte + 4) % 16);

/** The first choice whose feature the device has is taken. */
const CHOICES: Partial<Record<keyof typeof TextureFormat, readonly StoredFormat[]>> = {
  Alpha8: [{ format: 'rgba8unorm', convert: shuffle(1, [-1, -1, -1, 0]) }],
  R8: [{ format: 'r8unorm' }],
  RGB24: [rgba8(shuffle(3, [0, 1, 2, -1]))],
  ARGB32: [rgba8(shuffle(4, [1, 2, 3, 0]))],
  RGBA32: [rgba8()],
  BGRA32: [{ format: 'bgra8unorm', hasSrgb: true }],
  RGB565: [rgba8(expand565(11))],
  BGR565: [rgba8(expand565(0))],
  RGBAHalf: [{ format: 'rgba16float' }],
  ARGBHalf: [{ format: 'rgba16float', convert: shuffle(8, [2, 3, 4, 5, 6, 7, 0, 1]) }],
  RHalf: [{ format: 'r16float' }],
  RGHalf: [{ format: 'rg16float' }],
  RGBAFloat: [float32('rgba32float'), { format: 'rgba16float', convert: narrowToHalf([0, 1, 2, 3]) }],
  ARGBFloat: [
    float32('rgba32float', shuffle(16, ALPHA_FIRST_FLOATS)),
    { format: 'rgba16float', convert: narrowToHalf([1, 2, 3, 0]) },
  ],
  RFloat: [float32('r32float'), { format: 'r16float', convert: narrowToHalf([0]) }],
  RGFloat: [float32('rg32float'), { format: 'rg16float', convert: narrowToHalf([0, 1]) }],
  BC1: [compressed('bc1-rgba-unorm')],
  BC2: [compressed('bc2-rgba-unorm')],
  BC3: [compressed('bc3-rgba-unorm')],
  BC4: [compressed('bc4-r-unorm', false)],
  BC5: [compressed('bc5-rg-unorm', false)],
  BC6H: [compressed('bc6h-rgb-ufloat', false)],
  BC7: [compressed('bc7-rgba-unorm')],
  ETC2_RGB: [compressed('etc2-rgb8unorm')],
  ETC2_RGBA1: [compressed('etc2-rgb8a1unorm')],
  ETC2_RGBA8: [compressed('etc2-rgba8unorm')],
  ASTC_4x4: [compressed('astc-4x4-unorm')],
  ASTC_5x5: [compressed('astc-5x5-unorm')],
  ASTC_6x6: [compressed('astc-6x6-unorm')],
  ASTC_8x8: [compressed('astc-8x8-unorm')],
  ASTC_10x10: [compressed('astc-10x10-unorm')],
  ASTC_12x12: [compressed('astc-12x12-unorm')],
};

/** By `TextureFormat`, for those that the device can hold. */
export function storedFormats(features: GPUSupportedFeatures): Map<number, StoredFormat> {
  const formats = new Map<number, StoredFormat>();
  for (const [name, choices] of Object.entries(CHOICES)) {
    const choice = choices.find(({ feature }) => !feature || features.has(feature));
    if (choice) formats.set(TextureFormat[name as keyof typeof TextureFormat], choice);
  }
  return formats;
}
