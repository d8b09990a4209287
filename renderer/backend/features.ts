import { TextureUploads } from './assets/texture-uploads.ts';
import type { FeatureClass } from './backend.ts';
import { MeshRenderers } from './drawables/mesh-renderers.ts';
import { Lights } from './lighting/lights.ts';
import { SkyReflection } from './lighting/sky-reflection.ts';
import { ForwardPasses } from './passes/forward.ts';
import { OutputPass } from './passes/output.ts';
import { Shadows } from './shadows/shadows.ts';
import { Photos } from './view/photos.ts';

/** The features that no other one asks for. Passes of one stage run in this order unless their resources say otherwise. */
export const FEATURES: readonly FeatureClass[] = [
  TextureUploads,
  MeshRenderers,
  Lights,
  Shadows,
  SkyReflection,
  ForwardPasses,
  OutputPass,
  Photos,
];
