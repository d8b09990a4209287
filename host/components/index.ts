/** Every component. Importing this makes them all known by name. */
export * from './assets/asset-provider.ts';
export * from './assets/static-assets.ts';
export * from './materials/material-provider.ts';
export * from './materials/pbs.ts';
export * from './materials/pbs-culled.ts';
export * from './materials/unlit.ts';
export * from './rendering/animator.ts';
export * from './rendering/light.ts';
export * from './rendering/mesh-renderers.ts';
