import { make, type PerformanceState } from '../../interprocess/protocol/index.ts';
import type { AssetQueue } from './asset-queue.ts';

const FPS_WINDOW_MS = 500;
const ZEROS: PerformanceState = make.PerformanceState();

/** Gathers the `PerformanceState` of the next `FrameStartData`. Times go in as milliseconds, and out as seconds. */
export class FrameStatistics {
  readonly state: PerformanceState = make.PerformanceState();
  private fps = 0;
  private windowStart: number = performance.now();
  private framesInWindow = 0;
  private lastDrawnAt: number = this.windowStart;
  private tasksReported = 0;

  frameDrawn(startedAt: number, now: number): void {
    const { state } = this;
    state.renderTime = (now - startedAt) / 1000;
    state.immediateFPS = 1000 / Math.max(now - this.lastDrawnAt, 1e-3);
    state.renderedFramesSinceLast++;
    this.lastDrawnAt = now;
    this.framesInWindow++;
    if (now - this.windowStart < FPS_WINDOW_MS) return;
    this.fps = (this.framesInWindow * 1000) / (now - this.windowStart);
    this.windowStart = now;
    this.framesInWindow = 0;
  }

  complete(assets: AssetQueue, now: number): PerformanceState {
    const { state } = this;
    state.fps = this.fps;
    state.frameProcessedToNextBeginTime = (now - this.lastDrawnAt) / 1000;
    state.processedAssetIntegratorTasks = assets.finishedCount - this.tasksReported;
    state.integrationHighPriorityTasks = assets.urgent.length;
    state.integrationTasks = assets.ordinary.length;
    this.tasksReported = assets.finishedCount;
    return state;
  }

  /** Call once the state is sent. */
  reset(): void {
    Object.assign(this.state, ZEROS);
  }
}
