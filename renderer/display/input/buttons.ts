/** Keys or buttons, sampled once a frame. One that went down and up between two samples counts as held in the next. */
export class Buttons {
  private readonly down: Set<number> = new Set();
  private readonly pressedSinceSample: Set<number> = new Set();

  get isAnyDown(): boolean {
    return this.down.size > 0;
  }

  press(button: number): void {
    this.down.add(button);
    this.pressedSinceSample.add(button);
  }

  release(button: number): void {
    this.down.delete(button);
  }

  sample(): number[] {
    const held = [...this.down];
    if (this.pressedSinceSample.size === 0) return held;
    for (const button of this.pressedSinceSample) if (!this.down.has(button)) held.push(button);
    this.pressedSinceSample.clear();
    return held;
  }
}
