import type { RenderableKind } from '../renderable-publisher.ts';
import { lights } from './lights.ts';
import { meshRenderers, skinnedMeshRenderers } from './mesh-renderers.ts';

/** In the protocol's order. A component belongs to the last kind whose type it has. */
export const RENDERABLE_KINDS: readonly RenderableKind[] = [meshRenderers, skinnedMeshRenderers, lights];
