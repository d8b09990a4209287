import { ITexture } from '../../assets/texture-data.ts';
import { Component, colorX, enumType, field, float, int, register, WHITE } from '../../model/index.ts';
import { assetRef } from '../assets/asset-provider.ts';

export const LightType = enumType('[Renderite.Shared]Renderite.Shared.LightType', ['Point', 'Directional', 'Spot'], {
  backing: 'byte',
});
export const ShadowType = enumType('[Renderite.Shared]Renderite.Shared.ShadowType', ['None', 'Hard', 'Soft'], {
  backing: 'byte',
});

/** Shines along its slot's z axis. `SpotAngle` is the whole cone, in degrees. */
export class Light extends Component.with({
  LightType: field(LightType),
  Intensity: field(float, 1),
  Color: field(colorX, WHITE),
  ShadowType: field(ShadowType),
  ShadowStrength: field(float, 1),
  ShadowNearPlane: field(float, 0.2),
  ShadowMapResolution: field(int),
  ShadowBias: field(float, 0.125),
  ShadowNormalBias: field(float, 0.6),
  Range: field(float, 10),
  SpotAngle: field(float, 60),
  Cookie: assetRef(ITexture),
}) {}
register(Light, 'Rendering');
