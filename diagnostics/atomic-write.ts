import { randomBytes } from 'node:crypto';
import { open, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { isAlive } from './process-state.ts';

/**
 * Whenever the process or the machine dies, `path` holds all of its old content or all of the new: the content goes to
 * a file beside it, is flushed to the disk, and only then takes its name.
 */
export async function writeAtomically(path: string, content: Uint8Array | AsyncIterable<Uint8Array>): Promise<void> {
  // A link is written through, not replaced.
  const target = await realpath(path).catch(() => path);
  const folder = dirname(target);
  const prefix = `.${basename(target).slice(0, 48)}.`;
  const draft = join(folder, `${prefix}${process.pid}-${randomBytes(4).toString('hex')}.saving`);
  const previous = await stat(target).catch(() => null);
  const file = await open(draft, 'wx');
  try {
    if (previous) await file.chmod(previous.mode).catch(() => {});
    await writeFile(file, content);
    await file.sync();
    await file.close();
    await rename(draft, target);
  } catch (error) {
    await file.close();
    await rm(draft, { force: true });
    throw error;
  }
  // The file is in place, so a folder that cannot be flushed or listed is no failure.
  await Promise.allSettled([syncFolder(folder), removeAbandonedDrafts(folder, prefix)]);
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}

async function removeAbandonedDrafts(folder: string, prefix: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const pid = name.startsWith(prefix) && /^(\d+)-[\da-f]{8}\.saving$/.exec(name.slice(prefix.length))?.[1];
    if (pid && !isAlive(Number(pid))) await rm(join(folder, name), { force: true });
  }
}
