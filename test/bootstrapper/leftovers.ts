import { readdirSync, readFileSync } from 'node:fs';
import { interprocessDirectory } from '../../interprocess/memory/mapped-file.ts';

function commandLineOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8');
  } catch {
    return '';
  }
}

/** Host, renderer and warden all have their run's prefix among their arguments. */
export const processesOf = (prefix) =>
  readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid > 0 && commandLineOf(pid).includes(prefix));

/** The processes, files and semaphores of a run. */
export const leftoversOf = (prefix) => [
  ...processesOf(prefix),
  ...[...readdirSync(interprocessDirectory()), ...readdirSync('/dev/shm')].filter((name) => name.includes(prefix)),
];
