/** Lit materials with a choice of culling: the dual-sided ones, and those that use vertex colours. */
import { ColorProfile, enumType, field, float, register } from '../../model/index.ts';
import { drawOrder, MaterialProvider, shader, texture, textureOffset, textureScale } from './material-provider.ts';
import { metallic, specular, surface } from './pbs.ts';

export const Culling = enumType('Culling', ['Off', 'Front', 'Back']);
export const AlphaHandling = enumType('AlphaHandling', ['Opaque', 'AlphaClip', 'AlphaBlend']);

const maps = {
  TextureScale: textureScale,
  TextureOffset: textureOffset,
  ...surface,
  NormalMap: texture,
  NormalScale: field(float, 1),
  OcclusionMap: texture,
};
const alpha = { AlphaHandling: field(AlphaHandling), AlphaClip: field(float, 0.5), ...drawOrder };
const shaders = { _regular: shader, _transparent: shader };

export class PBS_DualSidedMaterial extends MaterialProvider.with({ ...maps, Culling: field(Culling), ...alpha }) {}

export class PBS_DualSidedMetallic extends PBS_DualSidedMaterial.with({ ...metallic, ...shaders }) {}
register(PBS_DualSidedMetallic, 'Assets/Materials/PBS');

export class PBS_DualSidedSpecular extends PBS_DualSidedMaterial.with({ ...specular, ...shaders }) {}
register(PBS_DualSidedSpecular, 'Assets/Materials/PBS');

export class PBS_VertexColor extends MaterialProvider.with({
  ...maps,
  VertexColorInterpolationSpace: field(ColorProfile),
  Culling: field(Culling, 'Back'),
  ...alpha,
}) {}

export class PBS_VertexColorMetallic extends PBS_VertexColor.with({
  ...metallic,
  VertexColorTarget: field(enumType('PBS_VertexColorMetallic+ColorTarget', ['Albedo', 'Emissive', 'Metallic'])),
  ...shaders,
  _transparentFront: shader,
}) {}
register(PBS_VertexColorMetallic, 'Assets/Materials/PBS');

export class PBS_VertexColorSpecular extends PBS_VertexColor.with({
  ...specular,
  VertexColorTarget: field(enumType('PBS_VertexColorSpecular+ColorTarget', ['Albedo', 'Emissive', 'Specular'])),
  ...shaders,
  _transparentFront: shader,
}) {}
register(PBS_VertexColorSpecular, 'Assets/Materials/PBS');
