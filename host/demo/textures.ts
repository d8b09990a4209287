/** The demo world's textures, all computed. Each repeats without a seam. */
import { Texture2D } from '../assets/texture-data.ts';
import { StaticTexture2D } from '../components/index.ts';
import { float3, type Slot } from '../model/index.ts';

/** What a surface is like at one point. `height` is in units of the texture's width. */
export interface Texel {
  readonly color: float3;
  readonly smoothness: number;
  readonly metal?: number;
  readonly height?: number;
}

type Pattern = (u: number, v: number) => Texel;

/** From 0 to 1, and the same for the same arguments. */
function random(x: number, y: number): number {
  let bits = Math.imul(x + 31, 0x2c1b3c6d) ^ Math.imul(y + 17, 0x297a2d39);
  bits = Math.imul(bits ^ (bits >>> 15), 0x5f356495);
  return ((bits ^ (bits >>> 13)) >>> 0) / 2 ** 32;
}

export function smoothStep(from: number, to: number, value: number): number {
  const share = Math.min(Math.max((value - from) / (to - from), 0), 1);
  return share * share * (3 - 2 * share);
}

/** Layers of smooth noise, the coarsest with `cells` bumps across. About 0 to 1. */
export function noise(u: number, v: number, cells: number, layers = 4): number {
  let sum = 0;
  let weight = 1;
  for (let layer = 0, size = cells; layer < layers; layer++, size *= 2) {
    const x = Math.floor(u * size) | 0;
    const y = Math.floor(v * size) | 0;
    const across = smoothStep(0, 1, u * size - x);
    const up = smoothStep(0, 1, v * size - y);
    weight /= 2;
    sum += (noiseRow(x, y, size, across) * (1 - up) + noiseRow(x, y + 1, size, across) * up) * weight;
  }
  return sum / (1 - weight);
}

function noiseRow(x: number, y: number, size: number, across: number): number {
  return random(x % size, y % size) * (1 - across) + random((x + 1) % size, y % size) * across;
}

export const paving: Pattern = (u, v) => {
  const row = Math.floor(v * 4);
  const along = (u * 4 + (row % 2) / 2) % 4;
  const edge = Math.min(along % 1, 1 - (along % 1), (v * 4) % 1, 1 - ((v * 4) % 1));
  const stone = smoothStep(0.004, 0.022, edge);
  const grain = noise(u, v, 12);
  const shade = (0.86 + 0.1 * random(Math.floor(along), row) + 0.12 * (grain - 0.5)) * (0.62 + 0.38 * stone);
  return {
    color: [0.9 * shade, 0.87 * shade, 0.8 * shade],
    smoothness: 0.2 + 0.3 * stone * grain,
    height: 0.003 * stone + 0.0015 * grain,
  };
};

export const marble: Pattern = (u, v) => {
  const vein = Math.abs(Math.sin(Math.PI * (4 * u + 2 * v + 5 * noise(u, v, 4, 5)))) ** 0.35;
  return { color: float3.lerp([0.16, 0.3, 0.28], [0.93, 0.94, 0.92], vein), smoothness: 0.88 };
};

export const wood: Pattern = (u, v) => {
  const ring = (14 * v + 2.5 * noise(u, v, 3, 3)) % 1;
  return { color: float3.lerp([0.68, 0.44, 0.23], [0.36, 0.18, 0.08], ring ** 2), smoothness: 0.6 };
};

export const hammered: Pattern = (u, v) => {
  const row = Math.floor(v * 14);
  const dent = Math.min(Math.hypot(((u * 28 + (row % 2) / 2) % 1) - 0.5, ((v * 14) % 1) - 0.5), 0.55);
  return { color: [0.96, 0.6, 0.45], smoothness: 0.78, metal: 1, height: 0.012 * dent * dent };
};

export const ripples: Pattern = (u, v) => ({
  color: [0.04, 0.3, 0.38],
  smoothness: 0.93,
  height: 0.006 * noise(u, v, 8, 3),
});

/** RGBA pixels, `size` a side. */
class Picture {
  private readonly pixels: Uint8ClampedArray;

  constructor(private readonly size: number) {
    this.pixels = new Uint8ClampedArray(size * size * 4);
  }

  set(at: number, red: number, green: number, blue: number, alpha = 1): void {
    const { pixels } = this;
    pixels[4 * at] = 255 * red;
    pixels[4 * at + 1] = 255 * green;
    pixels[4 * at + 2] = 255 * blue;
    pixels[4 * at + 3] = 255 * alpha;
  }

  attachTo(slot: Slot, profile: 'sRGB' | 'Linear'): StaticTexture2D {
    const data = { width: this.size, height: this.size, pixels: new Uint8Array(this.pixels.buffer), profile };
    return slot.attach(StaticTexture2D, { URL: slot.world.assets.add(Texture2D, data) });
  }
}

/** A texture of `size` pixels a side, from RGBA values between 0 and 1. */
export function paint(
  slot: Slot,
  size: number,
  isColor: boolean,
  colorAt: (x: number, y: number) => readonly number[],
): StaticTexture2D {
  const picture = new Picture(size);
  for (let at = 0; at < size * size; at++) {
    const color = colorAt(at % size, Math.floor(at / size));
    picture.set(at, color[0], color[1] ?? 1, color[2] ?? 1, color[3]);
  }
  return picture.attachTo(slot, isColor ? 'sRGB' : 'Linear');
}

export type SurfaceMaps = Record<'AlbedoTexture' | 'MetallicMap' | 'NormalMap', StaticTexture2D | null>;

export function surfaceMaps(slot: Slot, size: number, pattern: Pattern): SurfaceMaps {
  const [albedo, metallic] = [new Picture(size), new Picture(size)];
  const heights = new Float64Array(size * size);
  for (let at = 0; at < heights.length; at++) {
    const {
      color,
      smoothness,
      metal = 0,
      height = 0,
    } = pattern(((at % size) + 0.5) / size, (Math.floor(at / size) + 0.5) / size);
    albedo.set(at, color[0], color[1], color[2]);
    metallic.set(at, metal, 0, 0, smoothness);
    heights[at] = height;
  }
  const isFlat = pattern(0, 0).height === undefined;
  return {
    AlbedoTexture: albedo.attachTo(slot, 'sRGB'),
    MetallicMap: metallic.attachTo(slot, 'Linear'),
    NormalMap: isFlat ? null : normalsOf(heights, size).attachTo(slot, 'Linear').assign({ IsNormalMap: true }),
  };
}

function normalsOf(heights: Float64Array, size: number): Picture {
  const picture = new Picture(size);
  const heightAt = (x: number, y: number): number => heights[((y + size) % size) * size + ((x + size) % size)];
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const right = heightAt(x - 1, y) - heightAt(x + 1, y);
      const up = heightAt(x, y - 1) - heightAt(x, y + 1);
      const half = 0.5 / Math.sqrt(right * right + up * up + 4 / (size * size));
      picture.set(y * size + x, right * half + 0.5, up * half + 0.5, (2 / size) * half + 0.5);
    }
  }
  return picture;
}
