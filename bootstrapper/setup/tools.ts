import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { UserError } from '../../diagnostics/errors.ts';
import { packagePath } from '../../diagnostics/package-root.ts';

export function announce(step: string): void {
  process.stderr.write(`antinode: ${step}\n`);
}

export function hasCommand(command: string): boolean {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.some((folder) => existsSync(command.includes('/') ? resolve(command) : join(folder, command)));
}

/** Stdin and stdout belong to the command that follows set-up, so tools get neither. */
export function runTool(command: string, args: string[]): void {
  const { status, error } = spawnSync(command, args, { cwd: packagePath(), stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new UserError(`${command} failed: ${error?.message ?? 'see its output above'}`);
}
