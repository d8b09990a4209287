/** Gives a world script the running app's own library, wherever the script lies and whatever is installed there. */
import type { ResolveHook } from 'node:module';

export const resolve: ResolveHook = (specifier, context, nextResolve) =>
  nextResolve(specifier === 'antinode' ? new URL('./index.js', import.meta.url).href : specifier, context);
