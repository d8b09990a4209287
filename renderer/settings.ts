/** What the user chooses, as opposed to the host. They are read each frame, so a change applies at once. */
export interface Settings {
  /** Samples per pixel: 1 or 4. */
  msaa: number;
  /** The longest stretch of asset work between two looks at the queues. */
  assetBudgetMs: number;
  /** The window's frame rate never exceeds this. */
  maxFps: number;
}

export function defaultSettings(): Settings {
  return { msaa: 4, assetBudgetMs: 2, maxFps: 240 };
}
