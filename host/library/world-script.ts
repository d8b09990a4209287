/** Runs a script that builds a world. It is a program with the user's rights, so only the command line opens one. */
import { register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { detailOf, messageOf, UserError } from '../../diagnostics/errors.ts';
import type { World } from '../model/index.ts';

let isHookRegistered = false;

export function isWorldScript(path: string): boolean {
  return /\.m?js$/i.test(path);
}

/** Runs the module's top level only, which declares its components. */
export function loadWorldScript(path: string): Promise<void> {
  return useScript(path, () => {});
}

export function runWorldScript(world: World, path: string): Promise<void> {
  return useScript(path, (build) => build(world));
}

async function useScript(path: string, use: (build: (world: World) => unknown) => unknown): Promise<void> {
  if (!isHookRegistered) register('./resolve-hook.js', import.meta.url);
  isHookRegistered = true;
  const url = pathToFileURL(path).href;
  try {
    const { default: build } = await import(url);
    if (typeof build !== 'function')
      throw new Error('it exports no function. Write: export default (world) => { ... }');
    await use(build);
  } catch (error) {
    const line = detailOf(error).split(`${url}:`)[1]?.match(/^\d+/)?.[0];
    throw new UserError(`cannot run ${path}${line ? `:${line}` : ''}: ${messageOf(error)}`, { cause: error });
  }
}
