import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UserError } from '../diagnostics/errors.ts';
import { packagePath } from '../diagnostics/package-root.ts';

export interface Program {
  command: string;
  args: string[];
}

/** A script of this package, by its path under dist/. */
export function builtInProgram(script: string): Program {
  return { command: process.execPath, args: [packagePath('dist', script)] };
}

export function withArguments({ command, args }: Program, ...more: string[]): Program {
  return { command, args: [...args, ...more] };
}

/** The renderer that `--renderer` names: an executable or a Node script. Ours, if there is no choice. */
export function findRenderer(choice: string | undefined): Program {
  if (choice === undefined) return builtInProgram('renderer/main.js');
  const path = resolve(choice);
  const isScript = /\.[cm]?js$/i.test(path);
  try {
    accessSync(path, isScript ? constants.R_OK : constants.X_OK);
    if (statSync(path).isFile())
      return isScript ? { command: process.execPath, args: [path] } : { command: path, args: [] };
  } catch {
    // Missing, not executable and not a file all have one remedy.
  }
  throw new UserError(`--renderer ${choice} is not an executable file. Give the path of a Renderite renderer.`);
}
