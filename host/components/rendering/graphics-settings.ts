/** The renderer's quality and effects. The latest component of each kind in the shown world counts. */
import { bool, type DeclaredMethod, enumType, field, float, int, register } from '../../model/index.ts';
import { OnePerWorld } from './environment.ts';

const SHARED = '[Renderite.Shared]Renderite.Shared';
export const AntiAliasingMethod = enumType(`${SHARED}.AntiAliasingMethod`, ['Off', 'FXAA', 'CTAA', 'SMAA', 'TAA']);
export const ShadowCascadeMode = enumType(`${SHARED}.ShadowCascadeMode`, ['None', 'TwoCascades', 'FourCascades']);
export const ShadowResolutionMode = enumType(`${SHARED}.ShadowResolutionMode`, ['Low', 'Medium', 'High', 'Ultra']);
export const SkinWeightMode = enumType(`${SHARED}.SkinWeightMode`, ['OneBone', 'TwoBones', 'FourBones', 'Unlimited']);

/** Also what a world without the component gets. */
export const DEFAULT_QUALITY = {
  PerPixelLights: 4,
  ShadowCascades: 'FourCascades',
  ShadowResolution: 'Medium',
  ShadowDistance: 75,
  SkinWeightMode: 'Unlimited',
} as const;

export class PostProcessingSettings extends OnePerWorld.with({
  MotionBlurIntensity: field(float),
  BloomIntensity: field(float),
  AmbientOcclusionIntensity: field(float),
  ScreenSpaceReflections: field(bool),
  Antialiasing: field(AntiAliasingMethod),
}) {
  static override readonly methods: readonly DeclaredMethod[] = [];
}
register(PostProcessingSettings, 'Uncategorized');

export class RenderingQualitySettings extends OnePerWorld.with({
  PerPixelLights: field(int, DEFAULT_QUALITY.PerPixelLights),
  ShadowCascades: field(ShadowCascadeMode, DEFAULT_QUALITY.ShadowCascades),
  ShadowResolution: field(ShadowResolutionMode, DEFAULT_QUALITY.ShadowResolution),
  ShadowDistance: field(float, DEFAULT_QUALITY.ShadowDistance),
  SkinWeightMode: field(SkinWeightMode, DEFAULT_QUALITY.SkinWeightMode),
}) {
  static override readonly methods: readonly DeclaredMethod[] = [{ name: 'ResetToDefault' }];

  ResetToDefault(): void {
    (this as RenderingQualitySettings).assign(DEFAULT_QUALITY);
  }
}
register(RenderingQualitySettings, 'Uncategorized');
