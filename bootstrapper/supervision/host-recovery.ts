import { messageOf } from '../../diagnostics/errors.ts';
import { tellUser } from '../../diagnostics/failure.ts';
import { findCrashed, type Opening } from '../../host/persistence/autosave-files.ts';

const MAX_RESTARTS = 3;

/** Runs again when the host has crashed with edits in its autosave; the new host finds and restores them. */
export async function withHostRecovery(opening: Opening, run: () => Promise<number>): Promise<number> {
  for (let restarts = 0; ; restarts++) {
    const canRecover = (): boolean => restarts < MAX_RESTARTS && findCrashed(opening) !== undefined;
    try {
      const code = await run();
      if (code !== 1 || !canRecover()) return code;
    } catch (error) {
      if (!canRecover()) throw error;
      tellUser(messageOf(error));
    }
  }
}
