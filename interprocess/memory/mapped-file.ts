import { closeSync, constants, fstatSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { messageOf, UserError } from '../../diagnostics/errors.ts';
import { addon } from '../native/addon.ts';

export const MAPPED_FILE_EXTENSION = '.qu';

const chosenDirectory = (): string | undefined =>
  process.env.ANTINODE_INTERPROCESS_DIR || process.env.RENDERIDE_INTERPROCESS_DIR;

/** Where queues and shared buffers live. Every process of a run must agree. */
export function interprocessDirectory(): string {
  return chosenDirectory() || (process.platform === 'linux' ? '/dev/shm/.cloudtoid/interprocess/mmf' : tmpdir());
}

/** Unless a folder is chosen, shared memory on Windows has a name and no file. */
export function isMemoryInFiles(): boolean {
  return process.platform !== 'win32' || Boolean(chosenDirectory());
}

function mapFile(path: string, bytes: number, create: boolean): ArrayBuffer {
  if (create) mkdirSync(dirname(path), { recursive: true });
  const file = openSync(path, constants.O_RDWR | constants.O_NOFOLLOW | (create ? constants.O_CREAT : 0), 0o600);
  try {
    if (create) addon().reserve(file, bytes);
    // Touching a mapping beyond the end of its file is a bus error.
    const { size } = fstatSync(file);
    if (size < bytes) throw new Error(`it has ${size} bytes, not ${bytes}`);
    return addon().map(file, bytes);
  } finally {
    closeSync(file);
  }
}

/** Named shared memory. Views of `buffer` become empty once it is closed. */
export class MappedFile {
  /** Null where there is no file. */
  private readonly path: string | null;
  readonly buffer: ArrayBuffer;

  /** With `create`, a missing or short file grows to `bytes`; without it, such a file is an error. */
  constructor(name: string, bytes: number, create: boolean) {
    if (/[/\\\0]/.test(name))
      throw new UserError(`shared memory name ${JSON.stringify(name)} contains a path separator`);
    this.path = isMemoryInFiles() ? join(interprocessDirectory(), name + MAPPED_FILE_EXTENSION) : null;
    try {
      this.buffer = this.path ? mapFile(this.path, bytes, create) : addon().mapNamed(`CT_IP_${name}`, bytes, create);
    } catch (error) {
      if (error instanceof UserError) throw error;
      const remedy =
        create && this.path ? '. Free space there, or set ANTINODE_INTERPROCESS_DIR to another folder.' : '';
      throw new UserError(`cannot open shared memory ${this.path ?? name}: ${messageOf(error)}${remedy}`);
    }
  }

  close(): void {
    addon().unmap(this.buffer);
  }

  /** Closes the mapping and deletes its file. */
  destroy(): void {
    this.close();
    try {
      if (this.path) rmSync(this.path, { force: true });
    } catch (error) {
      // Windows keeps a file that the peer still maps. It goes with the rest of the run.
      if (process.platform !== 'win32') throw error;
    }
  }
}
