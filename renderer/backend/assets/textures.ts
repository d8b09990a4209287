import { TextureFilterMode, TextureWrapMode } from '../../../interprocess/protocol/index.ts';
import type { Backend } from '../backend.ts';
import { Watchers } from '../watchers.ts';

export type TextureDimension = '2d' | '3d' | 'cube';

/** Sampler state as the host sends it. Repeat is assumed for an axis that is left out. */
export interface Sampling {
  readonly filterMode: number;
  readonly anisoLevel: number;
  readonly wrapU?: number;
  readonly wrapV?: number;
  readonly wrapW?: number;
  readonly mipmapBias?: number;
}

export interface TextureImage {
  readonly view: GPUTextureView;
  readonly dimension: TextureDimension;
  readonly width: number;
  readonly height: number;
  /** The levels that have arrived; all of them if left out. */
  readonly firstLevel?: number;
  readonly lastLevel?: number;
}

/** A texture as materials bind it. Any change makes a new one. */
export interface SampledTexture extends TextureImage {
  readonly serial: number;
  readonly sampler: GPUSampler;
  readonly mipBias: number;
  /** Bits for U, V and W. WebGPU has no mirror-once mode, so shaders fold these axes themselves. */
  readonly mirrorsOnce: number;
}

/** WebGPU's default. */
const ALL_LEVELS = 32;

/** By `TextureWrapMode`. */
const ADDRESS_MODES: readonly GPUAddressMode[] = ['repeat', 'clamp-to-edge', 'mirror-repeat', 'clamp-to-edge'];

/** Every kind of texture that a material can name, by packed id. The features that own them publish them here. */
export class Textures {
  readonly watchers = new Watchers();
  private readonly byId = new Map<number, SampledTexture>();
  private readonly samplers = new Map<string, GPUSampler>();
  private nextSerial = 0;

  constructor(private readonly backend: Backend) {}

  get(packedId: number): SampledTexture | undefined {
    return this.byId.get(packedId);
  }

  /** Materials let go of the previous image before the next draw, so its owner may retire it at once. */
  publish(packedId: number, image: TextureImage, sampling: Sampling): void {
    this.byId.set(packedId, this.sampled(image, sampling));
    this.watchers.notify(packedId);
  }

  withdraw(packedId: number): void {
    if (this.byId.delete(packedId)) this.watchers.notify(packedId);
  }

  sampled(image: TextureImage, sampling: Sampling): SampledTexture {
    const { filterMode, anisoLevel, wrapU = 0, wrapV = 0, wrapW = 0, mipmapBias } = sampling;
    const wraps = [wrapU, wrapV, wrapW];
    const [addressModeU, addressModeV, addressModeW] = wraps.map((wrap) => ADDRESS_MODES[wrap] ?? 'repeat');
    const filter = filterMode === TextureFilterMode.Point ? 'nearest' : 'linear';
    // Lavapipe's anisotropic filter returns garbage where UVs do not change, and no software driver has time for one.
    const isAnisotropic = filterMode === TextureFilterMode.Anisotropic && this.backend.gpu.kind !== 'software';
    const descriptor: GPUSamplerDescriptor = {
      addressModeU,
      addressModeV,
      addressModeW,
      magFilter: filter,
      minFilter: filter,
      mipmapFilter: filterMode >= TextureFilterMode.Trilinear ? 'linear' : 'nearest',
      maxAnisotropy: isAnisotropic ? Math.min(Math.max(anisoLevel, 1), 16) : 1,
      lodMinClamp: image.firstLevel ?? 0,
      lodMaxClamp: image.lastLevel ?? ALL_LEVELS,
    };
    const key = Object.values(descriptor).join();
    const sampler = this.samplers.get(key) ?? this.backend.gpu.device.createSampler(descriptor);
    this.samplers.set(key, sampler);
    return {
      ...image,
      serial: this.nextSerial++,
      sampler,
      mipBias: Math.min(Math.max(mipmapBias || 0, -15), 15),
      mirrorsOnce: wraps.reduce((bits, wrap, axis) => bits | (wrap === TextureWrapMode.MirrorOnce ? 1 << axis : 0), 0),
    };
  }
}
