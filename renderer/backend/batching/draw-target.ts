import { type Gpu, HDR_FORMAT } from '../gpu/gpu.ts';

/** The attachments of a render pass that draws objects, and the entry point of their shaders that fills them. */
export interface DrawTarget {
  readonly name: string;
  readonly colorFormats: (GPUTextureFormat | null)[];
  readonly depthStencilFormat: GPUTextureFormat;
  readonly sampleCount: number;
  readonly fragmentEntry: string;
}

export interface ViewTargets {
  readonly opaque: DrawTarget;
  /** Of the draws that the CPU sorts. */
  readonly ordered: DrawTarget;
}

export const SHADOW_TARGET: DrawTarget = {
  name: 'shadow',
  colorFormats: [],
  depthStencilFormat: 'depth32float',
  sampleCount: 1,
  fragmentEntry: 'fragmentShadow',
};

/** Bits for the attachments that opaque objects fill for screen-space effects. See `modules/surface-notes`. */
export const Note = { ambient: 1, identity: 2, mirror: 4 } as const;

/** In the order of their locations, which follow the colour's. */
export const NOTE_ATTACHMENTS: readonly { name: keyof typeof Note; format: GPUTextureFormat }[] = [
  { name: 'ambient', format: HDR_FORMAT },
  { name: 'identity', format: 'rgba16uint' },
  { name: 'mirror', format: 'rgba16uint' },
];

const colorTargets: DrawTarget[] = [];

/** Gives the same object for the same arguments: pipelines and bundles are cached by it. */
export function colorTarget(gpu: Gpu, sampleCount: number, notes = 0): DrawTarget {
  const index = sampleCount * 2 ** NOTE_ATTACHMENTS.length + notes;
  colorTargets[index] ??= {
    name: `colour x${sampleCount}, notes ${notes}`,
    colorFormats: [
      HDR_FORMAT,
      ...(notes ? NOTE_ATTACHMENTS : []).map(({ name, format }) => (notes & Note[name] ? format : null)),
    ],
    depthStencilFormat: gpu.depthFormat,
    sampleCount,
    fragmentEntry: notes ? 'fragmentWithNotes' : 'fragmentMain',
  };
  return colorTargets[index];
}
