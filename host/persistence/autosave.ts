import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { messageOf } from '../../diagnostics/errors.ts';
import { isRecordUrl } from '../cloud/names.ts';
import type { World, WorldElement } from '../model/index.ts';

const DELAY_MS = 2000;
/** The pause after a save is this many times its length, so that saving a large world takes little of the time. */
const PAUSE_FACTOR = 50;

/** Saves a world shortly after it is edited. What drives write is no edit, so a world that only animates is left alone. */
export class Autosave {
  private isEdited = false;
  private timer: NodeJS.Timeout | undefined;
  private saving: Promise<void> | undefined;
  private pauseMs = DELAY_MS;
  private lastProblem = '';
  private readonly stopObserving: () => void;

  constructor(
    private readonly world: World,
    readonly path: string,
  ) {
    const onEdit = (element: WorldElement): void => {
      if (!this.isEdited && element.isPersistent) this.markEdited();
    };
    this.stopObserving = world.observe({
      added: onEdit,
      removed: onEdit,
      memberChanged: (member, worker) => {
        if (this.isEdited || member.spec.isLocal || member.isDriven) return;
        // Turning persistence off is an edit too, and is judged by what lies above.
        const isFlag = member === worker.member('Persistent') || member === worker.member('persistent');
        onEdit((isFlag && worker.container) || worker);
      },
    });
  }

  markEdited(): void {
    this.isEdited = true;
    if (this.saving) return;
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.saving = this.save();
    }, this.pauseMs).unref();
  }

  /** Waits for a save that is under way. */
  async stop(): Promise<void> {
    this.stopObserving();
    await this.saving;
    clearTimeout(this.timer);
  }

  private async save(): Promise<void> {
    let start = performance.now();
    try {
      if (!isRecordUrl(this.path)) await mkdir(dirname(this.path), { recursive: true });
      const { saveWorld } = await import('./save.ts');
      // Loading that code is no part of how long a save takes.
      start = performance.now();
      this.isEdited = false;
      await saveWorld(this.world, this.path);
    } catch (error) {
      this.isEdited = true;
      if (messageOf(error) !== this.lastProblem) this.world.reportProblem(`no autosave: ${messageOf(error)}`, error);
      this.lastProblem = messageOf(error);
    }
    this.pauseMs = Math.max(DELAY_MS, (performance.now() - start) * PAUSE_FACTOR);
    this.saving = undefined;
    if (this.isEdited) this.markEdited();
  }
}
