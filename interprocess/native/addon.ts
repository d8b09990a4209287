import { createRequire } from 'node:module';
import { messageOf, UserError } from '../../diagnostics/errors.ts';
import { packagePath } from '../../diagnostics/package-root.ts';

export interface Semaphore {
  post(): void;
  /** Blocks the thread. Returns false on timeout. */
  wait(milliseconds: number): boolean;
  /** Calls back on the event loop after posts, and keeps the process alive until `close`. */
  watch(onPost: () => void): void;
  close(): void;
}

interface Addon {
  reserve(file: number, bytes: number): void;
  map(file: number, bytes: number): ArrayBuffer;
  unmap(buffer: ArrayBuffer): void;
  /** Locks a file until it is closed. Without `wait`, returns false if another holds the lock. */
  lock(file: number, wait: boolean): boolean;
  Semaphore: { new (name: string): Semaphore; unlink(name: string): void };
}

export const ADDON_PATH: string = packagePath('build/antinode.node');

let loaded: Addon | undefined;

export function addon(): Addon {
  try {
    loaded ??= createRequire(import.meta.url)(ADDON_PATH) as Addon;
    return loaded;
  } catch (error) {
    throw new UserError(`cannot load ${ADDON_PATH}: ${messageOf(error).split('\n')[0]}. Run "npm run setup".`);
  }
}
