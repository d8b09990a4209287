import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UserError } from '../diagnostics/errors.ts';
import { logsRoot } from '../diagnostics/log.ts';
import { packagePath } from '../diagnostics/package-root.ts';
import { builtInProgram, type Program, withArguments } from './programs.ts';

export const DEFAULT_RENDERER = 'antinode';

/** The renderers that can be chosen by name. It is asked anew for each choice. */
export function namedRenderers(): Map<string, Program> {
  return new Map([
    [DEFAULT_RENDERER, builtInProgram('renderer/main.js')],
    ['validate', builtInProgram('renderer/validate/main.js')],
  ]);
}

/** A name, or the path of an executable or a Node script. A name wins: write `./validate` for a file so called. */
export function findRenderer(choice: string): Program {
  const named = namedRenderers();
  const program = named.get(choice) ?? programAt(resolve(choice));
  if (program) return program;
  throw new UserError(
    `--renderer ${choice} is not an executable file or a known name. Give the path of a Renderite renderer, or one of ${[...named.keys()].join(', ')}.`,
  );
}

function programAt(path: string): Program | null {
  const isScript = /\.[cm]?js$/i.test(path);
  try {
    accessSync(path, isScript ? constants.R_OK : constants.X_OK);
    if (!statSync(path).isFile()) return null;
    return isScript ? { command: process.execPath, args: [path] } : { command: path, args: [] };
  } catch {
    // Missing, not executable and not a file all have one remedy.
    return null;
  }
}

export function isBuiltIn({ args }: Program): boolean {
  return args[0]?.startsWith(packagePath('dist')) ?? false;
}

/** With the flags that our renderer and Renderide both take for drawing without a window. */
export function headlessRenderer(choice: string, size: string): Program {
  const program = withArguments(findRenderer(choice), '--headless', '--headless-resolution', size);
  if (isBuiltIn(program)) return program;
  // Renderide always writes a picture, and by default into the user's current folder.
  return withArguments(program, '--headless-output', resolve(logsRoot(), 'headless.png'));
}
