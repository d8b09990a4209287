import { closeSync, constants, fstatSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, UserError } from '../../diagnostics/errors.ts';
import { addon } from '../native/addon.ts';

export const MAPPED_FILE_EXTENSION = '.qu';

/** Where queues and shared buffers live. Every process of a run must agree. */
export function interprocessDirectory(): string {
  const chosen = process.env.ANTINODE_INTERPROCESS_DIR || process.env.RENDERIDE_INTERPROCESS_DIR;
  return chosen || (process.platform === 'linux' ? '/dev/shm/.cloudtoid/interprocess/mmf' : tmpdir());
}

/** Named shared memory. Views of `buffer` become empty once it is closed. */
export class MappedFile {
  readonly path: string;
  readonly buffer: ArrayBuffer;

  /** With `create`, a missing or short file grows to `bytes`; without it, such a file is an error. */
  constructor(name: string, bytes: number, create: boolean) {
    if (/[/\\\0]/.test(name))
      throw new UserError(`shared memory name ${JSON.stringify(name)} contains a path separator`);
    const directory = interprocessDirectory();
    this.path = join(directory, name + MAPPED_FILE_EXTENSION);
    let file = -1;
    try {
      if (create) mkdirSync(directory, { recursive: true });
      file = openSync(this.path, constants.O_RDWR | constants.O_NOFOLLOW | (create ? constants.O_CREAT : 0), 0o600);
      if (create) addon().reserve(file, bytes);
      // Touching a mapping beyond the end of its file is a bus error.
      const { size } = fstatSync(file);
      if (size < bytes) throw new Error(`it has ${size} bytes, not ${bytes}`);
      this.buffer = addon().map(file, bytes);
    } catch (error) {
      if (error instanceof UserError) throw error;
      const remedy = create ? '. Free space there, or set ANTINODE_INTERPROCESS_DIR to another folder.' : '';
      throw new UserError(`cannot open shared memory ${this.path}: ${messageOf(error)}${remedy}`);
    } finally {
      if (file >= 0) closeSync(file);
    }
  }

  close(): void {
    addon().unmap(this.buffer);
  }

  /** Closes the mapping and deletes its file. */
  destroy(): void {
    this.close();
    rmSync(this.path, { force: true });
  }
}
