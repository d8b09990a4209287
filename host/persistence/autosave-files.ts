/**
 * Where autosaves are kept. A running host's is `<command>-<pid>.antinode`, so one whose process is gone tells of a
 * crash. Once it has been restored, or its host has ended in good order, it becomes `<command>-last.antinode`.
 */
import { createHash } from 'node:crypto';
import { readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { dataFolder } from '../../diagnostics/data-folder.ts';
import { isAlive } from '../../diagnostics/process-state.ts';
import { isWorldScript } from '../library/world-script.ts';

/** Of each kind: ended in good order, and left by a crash. */
const AUTOSAVES_KEPT = 10;
const AUTOSAVE_NAME = /^([\da-f]{16})-(\d+|last)\.antinode$/;

/** What was asked to be opened, with absolute paths. An autosave is restored only for the same request. */
export interface Opening {
  readonly files: readonly string[];
  readonly empty?: boolean;
  readonly save?: string;
  readonly frames?: unknown;
  readonly screenshot?: string;
  readonly join?: string;
}

/**
 * A run of fixed frames must give the same picture each time, an autosave cannot bring a script's code back, and a
 * joined world is its host's to keep.
 */
export function usesAutosave({ files, frames, screenshot, join: url }: Opening): boolean {
  return !url && !frames && !screenshot && !files.some(isWorldScript);
}

function autosaveFolder(): string {
  return join(dataFolder(), 'autosaves');
}

export function autosavePath(opening: Opening, owner: number | 'last' = process.pid): string {
  return join(autosaveFolder(), `${keyOf(opening)}-${owner}.antinode`);
}

/** The newest autosave of a crashed host, unless one of the files has been changed since. */
export function findCrashed(opening: Opening): string | undefined {
  if (!usesAutosave(opening)) return undefined;
  const found = listAutosaves().find(({ key, isCrashed }) => isCrashed && key === keyOf(opening));
  return found && opening.files.every((file) => modified(file) <= found.time) ? found.path : undefined;
}

/** Keeps the autosave at `path` from being restored, and returns where it now is. */
export function retire(opening: Opening, path: string): string {
  const last = autosavePath(opening, 'last');
  renameSync(path, last);
  const others = listAutosaves().filter((autosave) => autosave.path !== last);
  for (const group of [others.filter(({ isLast }) => isLast), others.filter(({ isCrashed }) => isCrashed)]) {
    for (const old of group.slice(AUTOSAVES_KEPT - 1)) rmSync(old.path, { force: true });
  }
  return last;
}

function keyOf({ files, empty = false, save }: Opening): string {
  return createHash('sha256')
    .update(JSON.stringify([files, empty, save]))
    .digest('hex')
    .slice(0, 16);
}

function modified(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** Newest first. */
function listAutosaves(): { path: string; key: string; time: number; isLast: boolean; isCrashed: boolean }[] {
  let names: string[];
  try {
    names = readdirSync(autosaveFolder());
  } catch {
    return [];
  }
  const autosaves = names.flatMap((name) => {
    const [, key, owner] = AUTOSAVE_NAME.exec(name) ?? [];
    const [path, isLast] = [join(autosaveFolder(), name), owner === 'last'];
    return key ? { path, key, time: modified(path), isLast, isCrashed: !isLast && !isAlive(Number(owner)) } : [];
  });
  return autosaves.sort((a, b) => b.time - a.time);
}
