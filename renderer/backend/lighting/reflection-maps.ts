import type { Backend } from '../backend.ts';
import { Drawer } from '../batching/drawer.ts';
import { UniformBuffer } from '../gpu/buffers.ts';
import { HDR_FORMAT } from '../gpu/gpu.ts';
import { type ColorTarget, Kernel } from '../gpu/programs.ts';

export const REFLECTION_SIZE = 128;
/** From a mirror to a fully rough surface, in even steps of perceptual roughness. */
const ROUGHNESS_LEVELS = 6;
const SOURCE_LEVELS: number = Math.log2(REFLECTION_SIZE) + 1;
/** As in `passes/filter-cube`. */
const TILE_SIZE = 8;

function levelsOf(texture: GPUTexture): GPUTextureView[] {
  return Array.from({ length: texture.mipLevelCount }, (_, baseMipLevel) =>
    texture.createView({ dimension: '2d-array', baseMipLevel, mipLevelCount: 1 }),
  );
}

/** The cubemaps that surfaces reflect, blurred for each roughness. The sky's is the first. */
export class ReflectionMaps {
  /** Draw a cube's six faces here, and then call `filter`. */
  readonly faces: readonly ColorTarget[];
  private readonly sourceLevels: readonly GPUTextureView[];
  private readonly sourceCubes: readonly GPUTextureView[];
  private readonly filteredLevels: readonly GPUTextureView[];
  private readonly parameters: UniformBuffer;
  private readonly kernel: Kernel;

  constructor(private readonly backend: Backend) {
    const { gpu } = backend;
    const createCube = (label: string, mipLevelCount: number): GPUTexture =>
      gpu.device.createTexture({
        label,
        size: [REFLECTION_SIZE, REFLECTION_SIZE, 6],
        format: HDR_FORMAT,
        mipLevelCount,
        usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.STORAGE_BINDING,
      });
    const source = createCube('unfiltered reflection', SOURCE_LEVELS);
    const filtered = createCube('reflections', ROUGHNESS_LEVELS);
    this.faces = Array.from({ length: 6 }, (_, baseArrayLayer) => ({
      view: source.createView({ dimension: '2d', baseArrayLayer, mipLevelCount: 1 }),
      format: HDR_FORMAT,
    }));
    this.sourceLevels = levelsOf(source);
    this.sourceCubes = this.sourceLevels.map((_, level) =>
      source.createView({ dimension: 'cube', mipLevelCount: level + 1 }),
    );
    this.filteredLevels = levelsOf(filtered);
    this.parameters = new UniformBuffer(gpu, 'cube filter', 4);
    this.kernel = new Kernel(gpu, 'passes/filter-cube');
    backend.get(Drawer).bindings.lightingResources.reflections = filtered.createView({ dimension: 'cube-array' });
  }

  filter(): void {
    for (let level = 1; level < SOURCE_LEVELS; level++) {
      this.run(this.sourceCubes[level - 1], this.sourceLevels[level], level, 0);
    }
    this.filteredLevels.forEach((target, level) => {
      this.run(this.sourceCubes[SOURCE_LEVELS - 1], target, level, level / (ROUGHNESS_LEVELS - 1));
    });
  }

  private run(source: GPUTextureView, filtered: GPUTextureView, level: number, roughness: number): void {
    this.parameters.floats[0] = roughness;
    this.parameters.upload();
    const tiles = Math.ceil((REFLECTION_SIZE >> level) / TILE_SIZE);
    const { linearSampler } = this.backend.gpu;
    this.kernel.dispatch({ source, filtered, linearSampler, parameters: this.parameters.buffer }, tiles, tiles, 6);
  }
}
