/** A slower picture makes the window hard to steer. */
const TARGET_MS = 200;
const MIN_LINES = 180;
/** Each step halves the pixels. */
const STEP: number = Math.SQRT1_2;

/** The share of a window's width and height to draw, for a software rasteriser whose time goes with the pixels. */
export class RenderScale {
  private stepsDown = 0;

  of(height: number): number {
    const lastStep = Math.max(0, Math.floor(2 * Math.log2(height / MIN_LINES)));
    this.stepsDown = Math.min(this.stepsDown, lastStep);
    return STEP ** this.stepsDown;
  }

  /** Drops at once to what should meet the target, and climbs by one step when that would still meet it with room. */
  pictureTook(ms: number): void {
    if (ms > TARGET_MS) this.stepsDown += Math.ceil(Math.log2(ms / TARGET_MS));
    else if (ms < TARGET_MS / 3 && this.stepsDown > 0) this.stepsDown--;
  }
}
