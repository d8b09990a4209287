/** The standard lit materials. */
import { BLACK, colorX, field, float, register, srgb, WHITE } from '../../model/index.ts';
import {
  BlendMode,
  drawOrder,
  SingleShaderMaterialProvider,
  texture,
  textureOffset,
  textureScale,
} from './material-provider.ts';

export const surface = {
  AlbedoColor: field(colorX, WHITE),
  AlbedoTexture: texture,
  EmissiveColor: field(colorX, BLACK),
  EmissiveMap: texture,
};
/** The map holds metalness in red and smoothness in alpha, and replaces both numbers. */
export const metallic = { Metallic: field(float), Smoothness: field(float, 0.25), MetallicMap: texture };
/** Alpha is the smoothness. */
export const specular = { SpecularColor: field(colorX, srgb(0.25, 0.25, 0.25, 0.25)), SpecularMap: texture };

export class PBS_Material extends SingleShaderMaterialProvider.with({
  TextureScale: textureScale,
  TextureOffset: textureOffset,
  DetailTextureScale: textureScale,
  DetailTextureOffset: textureOffset,
  ...surface,
  NormalScale: field(float, 1),
  NormalMap: texture,
  HeightMap: texture,
  HeightScale: field(float, 0.02),
  OcclusionMap: texture,
  DetailAlbedoTexture: texture,
  DetailNormalMap: texture,
  DetailNormalScale: field(float, 1),
  BlendMode: field(BlendMode),
  AlphaCutoff: field(float, 0.5),
  ...drawOrder,
}) {}

export class PBS_Metallic extends PBS_Material.with(metallic) {}
register(PBS_Metallic, 'Assets/Materials');

export class PBS_Specular extends PBS_Material.with(specular) {}
register(PBS_Specular, 'Assets/Materials');
