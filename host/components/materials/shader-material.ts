import { ITexture } from '../../assets/texture-data.ts';
import { colorX, dictionary, field, float, float4, list, register, string } from '../../model/index.ts';
import { assetRef } from '../assets/asset-provider.ts';
import { MaterialProvider } from './material-provider.ts';
import { renderQueue } from './unlit-members.ts';

/** Any of the shaders, with keywords and properties under the shader's own names. Resonite has no such component. */
export class ShaderMaterial extends MaterialProvider.with({
  Shader: field(string, 'Null'),
  Keywords: list(field(string)),
  Floats: dictionary(string, field(float)),
  Vectors: dictionary(string, field(float4)),
  Colors: dictionary(string, field(colorX)),
  Textures: dictionary(string, assetRef(ITexture)),
  RenderQueue: renderQueue,
}) {}
register(ShaderMaterial, 'Assets/Materials', '[Antinode]Antinode.ShaderMaterial');
