export const TONE_MAPPINGS = ['none', 'neutral', 'aces'] as const;

/** What the user chooses, as opposed to the host. They are read each frame, so a change applies at once. */
export interface Settings {
  /** Samples per pixel: 1 or 4. */
  msaa: number;
  /** The longest stretch of asset work between two looks at the queues. */
  assetBudgetMs: number;
  /** The window's frame rate never exceeds this. */
  maxFps: number;
  /** How colours beyond white are brought into range. With `none` they are cut off, as in the stock renderer. */
  toneMapping: (typeof TONE_MAPPINGS)[number];
  /** Brightens dark views and dims bright ones. */
  autoExposure: boolean;
  /** Each stop doubles the brightness. */
  exposureStops: number;
  /** Leaves out the objects that others hide, in the views where that saves more than it costs. */
  occlusionCulling: boolean;
  /** The GPU memory that assets must fit in, beside all else. With 0, only the card's own size limits them. */
  gpuBudgetMb: number;
  /** The system memory in which assets may wait for room on the GPU. */
  spillMb: number;
}

export function defaultSettings(): Settings {
  return {
    msaa: 4,
    assetBudgetMs: 2,
    maxFps: 240,
    toneMapping: 'none',
    autoExposure: false,
    exposureStops: 0,
    occlusionCulling: true,
    gpuBudgetMb: 0,
    spillMb: 2048,
  };
}
