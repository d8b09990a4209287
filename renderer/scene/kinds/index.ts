import type { RenderableKind } from '../renderable.ts';
import { layers } from './layers.ts';
import { lights } from './lights.ts';
import { meshRenderers } from './mesh-renderers.ts';
import { skinnedMeshRenderers } from './skinned-mesh-renderers.ts';

/** In wire order, which is the order in which they apply. */
export const RENDERABLE_KINDS: readonly RenderableKind[] = [meshRenderers, skinnedMeshRenderers, lights, layers];
