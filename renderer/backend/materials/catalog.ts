import type { ShaderDefinition } from './definition.ts';
import { PBS_SHADERS } from './shaders/pbs.ts';
import { SKY_SHADERS } from './shaders/sky.ts';
import { UNLIT_SHADERS } from './shaders/unlit.ts';
import { UTILITY_SHADERS } from './shaders/utility.ts';

/** By stem: the official shader's file name in lower case. */
export const SHADERS: ReadonlyMap<string, ShaderDefinition> = new Map(
  Object.entries({ ...PBS_SHADERS, ...SKY_SHADERS, ...UNLIT_SHADERS, ...UTILITY_SHADERS }),
);

/** Draws what has no material, or a shader that is missing or broken. */
export const FALLBACK_STEM = 'null';
