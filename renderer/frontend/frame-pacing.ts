import { type DesktopConfig, type InputState, make } from '../../interprocess/protocol/index.ts';
import type { Settings } from '../settings.ts';

/** For displays that do not tell theirs. */
const USUAL_REFRESH_RATE = 60;

/** Limits a window's frame rate. Presenting by copy has no vertical sync, so the display's rate stands in for it. */
export class FramePacing {
  config: DesktopConfig = make.DesktopConfig({ vSync: true });
  private isFocused = true;
  private refreshRate: number = USUAL_REFRESH_RATE;
  private dueAt = 0;

  constructor(private readonly settings: Settings) {}

  observe({ window, displays }: InputState): void {
    this.isFocused = window?.isWindowFocused ?? true;
    this.refreshRate = displays[0]?.refreshRate || USUAL_REFRESH_RATE;
  }

  /** How long to wait before the next frame. */
  remainingMs(now: number): number {
    return this.dueAt - now;
  }

  frameBegan(now: number): void {
    const { vSync, maximumForegroundFramerate: foreground, maximumBackgroundFramerate: background } = this.config;
    const hostLimit = (this.isFocused ? foreground : (background ?? foreground)) ?? 0;
    let rate = Math.min(this.settings.maxFps, vSync ? this.refreshRate : Number.POSITIVE_INFINITY);
    if (hostLimit > 0) rate = Math.min(rate, hostLimit);
    // Counting from when it was due keeps late timers from lowering the rate.
    this.dueAt = Math.max(this.dueAt + 1000 / rate, now);
  }
}
