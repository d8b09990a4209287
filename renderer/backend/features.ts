import { VideoTextures } from '../video/video-textures.ts';
import { DesktopTextures } from './assets/desktop-textures.ts';
import { TextureUploads } from './assets/texture-uploads.ts';
import type { FeatureClass } from './backend.ts';
import { MeshRenderers } from './drawables/mesh-renderers.ts';
import { AmbientOcclusion } from './effects/ambient-occlusion.ts';
import { EdgeAntialiasing } from './effects/edge-antialiasing.ts';
import { Grading } from './effects/grading.ts';
import { MotionBlur } from './effects/motion-blur.ts';
import { ScreenReflections } from './effects/screen-reflections.ts';
import { TemporalAntialiasing } from './effects/temporal-antialiasing.ts';
import { ShaderReload } from './gpu/shader-reload.ts';
import { Lights } from './lighting/lights.ts';
import { ProbeTasks } from './lighting/probe-tasks.ts';
import { SkyReflection } from './lighting/sky-reflection.ts';
import { MemoryPressure } from './memory/pressure.ts';
import { ParticleRenderers } from './particles/particle-renderers.ts';
import { Culling } from './passes/culling.ts';
import { ForwardPasses } from './passes/forward.ts';
import { OutputPass } from './passes/output.ts';
import { Shadows } from './shadows/shadows.ts';
import { SplatRenderers } from './splats/splat-renderers.ts';
import { Cameras } from './view/cameras.ts';
import { Photos } from './view/photos.ts';

/** The features that no other one asks for. Passes of one stage run in this order unless their resources say otherwise. */
export const FEATURES: readonly FeatureClass[] = [
  TextureUploads,
  MemoryPressure,
  DesktopTextures,
  VideoTextures,
  MeshRenderers,
  Lights,
  Shadows,
  SkyReflection,
  ParticleRenderers,
  SplatRenderers,
  Culling,
  ForwardPasses,
  AmbientOcclusion,
  ScreenReflections,
  TemporalAntialiasing,
  MotionBlur,
  Grading,
  EdgeAntialiasing,
  OutputPass,
  ProbeTasks,
  Cameras,
  Photos,
  ShaderReload,
];
