import { type PBS_Material, PBS_Metallic, PBS_Specular } from '../../components/materials/pbs.ts';
import { bind, blended, isSet, type MaterialState, tiling } from './binding.ts';

function standard(material: PBS_Material, { shader, keywords, properties }: MaterialState): MaterialState {
  const mode = material.BlendMode.value;
  const [red, green, blue] = material.EmissiveColor.value;
  return blended(material, {
    shader,
    keywords: {
      _ALPHATEST_ON: mode === 'Cutout',
      _ALPHABLEND_ON: mode === 'Alpha',
      _ALPHAPREMULTIPLY_ON: mode === 'Transparent' || mode === 'Additive',
      _NORMALMAP: isSet(material.NormalMap) || isSet(material.DetailNormalMap),
      _EMISSION: red > 0 || green > 0 || blue > 0,
      _PARALLAXMAP: isSet(material.HeightMap),
      _DETAIL_MULX2: isSet(material.DetailAlbedoTexture) || isSet(material.DetailNormalMap),
      _SMOOTHNESS_TEXTURE_ALBEDO_CHANNEL_A: false,
      _SPECULARHIGHLIGHTS_OFF: false,
      _GLOSSYREFLECTIONS_OFF: false,
      ...keywords,
    },
    properties: {
      _Color: material.AlbedoColor.value,
      _MainTex: material.AlbedoTexture,
      _MainTex_ST: tiling(material.TextureScale, material.TextureOffset),
      _Cutoff: material.AlphaCutoff.value,
      _EmissionColor: material.EmissiveColor.value,
      _EmissionMap: material.EmissiveMap,
      _BumpMap: material.NormalMap,
      _BumpScale: material.NormalScale.value,
      _ParallaxMap: material.HeightMap,
      _Parallax: material.HeightScale.value,
      _OcclusionMap: material.OcclusionMap,
      _DetailAlbedoMap: material.DetailAlbedoTexture,
      _DetailAlbedoMap_ST: tiling(material.DetailTextureScale, material.DetailTextureOffset),
      _DetailNormalMap: material.DetailNormalMap,
      _DetailNormalMapScale: material.DetailNormalScale.value,
      ...properties,
    },
  });
}

export const pbsBindings = [
  bind(PBS_Metallic, (material) =>
    standard(material, {
      shader: 'PBSMetallic',
      keywords: { _METALLICGLOSSMAP: isSet(material.MetallicMap) },
      properties: {
        _Metallic: material.Metallic.value,
        _Glossiness: material.Smoothness.value,
        _MetallicGlossMap: material.MetallicMap,
      },
    }),
  ),
  bind(PBS_Specular, (material) =>
    standard(material, {
      shader: 'PBSSpecular',
      keywords: { _SPECGLOSSMAP: isSet(material.SpecularMap) },
      properties: {
        _SpecColor: material.SpecularColor.value,
        _Glossiness: material.SpecularColor.value[3],
        _SpecGlossMap: material.SpecularMap,
      },
    }),
  ),
];
