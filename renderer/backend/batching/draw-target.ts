import { type Gpu, HDR_FORMAT } from '../gpu/gpu.ts';

/** The attachments of a render pass that draws objects, and the entry point of their shaders that fills them. */
export interface DrawTarget {
  readonly name: string;
  readonly colorFormats: GPUTextureFormat[];
  readonly depthStencilFormat: GPUTextureFormat;
  readonly sampleCount: number;
  readonly fragmentEntry: string;
}

export const SHADOW_TARGET: DrawTarget = {
  name: 'shadow',
  colorFormats: [],
  depthStencilFormat: 'depth32float',
  sampleCount: 1,
  fragmentEntry: 'fragmentShadow',
};

const colorTargets: DrawTarget[] = [];

/** Gives the same object for the same count: pipelines and bundles are cached by it. */
export function colorTarget(gpu: Gpu, sampleCount: number): DrawTarget {
  colorTargets[sampleCount] ??= {
    name: `colour x${sampleCount}`,
    colorFormats: [HDR_FORMAT],
    depthStencilFormat: gpu.depthFormat,
    sampleCount,
    fragmentEntry: 'fragmentMain',
  };
  return colorTargets[sampleCount];
}
