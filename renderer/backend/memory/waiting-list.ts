/** Holds those that were refused GPU memory and lose nothing by waiting, until a later round. */
import { type GpuMemory, rethrowUnlessOutOfMemory } from '../gpu/memory.ts';

export class WaitingList<Item> {
  private readonly items = new Set<Item>();
  private round = 0;

  constructor(
    private readonly memory: GpuMemory,
    /** Names any one of them in the log. */
    private readonly subject: string,
    private readonly retry: (item: Item) => void,
  ) {}

  /** Takes what an attempt threw, and throws it on unless it was a refusal. */
  add(item: Item, error: unknown): void {
    rethrowUnlessOutOfMemory(error);
    this.memory.report(this.subject, 'is left out');
    this.items.add(item);
  }

  /** Call it in each frame. */
  retryIfDue(): void {
    if (this.round === this.memory.round) return;
    this.round = this.memory.round;
    for (const item of this.items) this.retry(item);
    this.items.clear();
  }
}
