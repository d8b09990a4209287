/** Every component. Importing this makes them all known by name. */
export * from './assets/asset-provider.ts';
export * from './assets/static-assets.ts';
export * from './drivers/spinner.ts';
export * from './materials/material-provider.ts';
export * from './materials/pbs.ts';
export * from './materials/pbs-culled.ts';
export * from './materials/procedural-sky.ts';
export * from './materials/unlit.ts';
export * from './meshes/box-meshes.ts';
export * from './meshes/flat-meshes.ts';
export * from './meshes/round-meshes.ts';
export * from './rendering/animator.ts';
export * from './rendering/environment.ts';
export * from './rendering/light.ts';
export * from './rendering/mesh-renderers.ts';
export * from './rendering/shapes.ts';
