import { MaterialRenderType } from '../../../interprocess/protocol/index.ts';
import {
  PBS_DualSidedMetallic,
  PBS_DualSidedSpecular,
  PBS_VertexColorMetallic,
  PBS_VertexColorSpecular,
} from '../../components/materials/pbs-culled.ts';
import { bind, isSet, type MaterialState, tiling } from './binding.ts';

type Culled = PBS_DualSidedMetallic | PBS_DualSidedSpecular | PBS_VertexColorMetallic | PBS_VertexColorSpecular;

const { Opaque, TransparentCutout, Transparent } = MaterialRenderType;
const QUEUES = {
  Opaque: [Opaque, 2000],
  AlphaClip: [TransparentCutout, 2450],
  AlphaBlend: [Transparent, 3000],
} as const;
const CULL_MODES = { Off: 0, Front: 1, Back: 2 } as const;

/** The blended shaders have their culling built in: one draws both sides, and one the front. */
function culled(material: Culled): MaterialState {
  const handling = material.AlphaHandling.value;
  const target = 'VertexColorTarget' in material ? material.VertexColorTarget.value : undefined;
  const isFrontOnly = target !== undefined && material.Culling.value === 'Back';
  const blendedShader = isFrontOnly ? 'PBSVertexColorTransparent' : 'PBSDualSidedTransparent';
  const shader = handling === 'AlphaBlend' ? blendedShader : 'PBSDualSided';
  const isMetallic = 'Metallic' in material;
  const [renderType, defaultQueue] = QUEUES[handling];
  return {
    shader: isMetallic ? shader : `${shader}Specular`,
    renderType,
    renderQueue: material.RenderQueue.value < 0 ? defaultQueue : material.RenderQueue.value,
    keywords: {
      _ALBEDOTEX: isSet(material.AlbedoTexture),
      _EMISSIONTEX: isSet(material.EmissiveMap),
      _NORMALMAP: isSet(material.NormalMap),
      _OCCLUSION: isSet(material.OcclusionMap),
      VCOLOR_ALBEDO: target === 'Albedo',
      VCOLOR_EMIT: target === 'Emissive',
      ...(shader !== 'PBSDualSidedTransparent' && { _ALPHACLIP: handling === 'AlphaClip' }),
      ...(isMetallic
        ? { _METALLICMAP: isSet(material.MetallicMap), VCOLOR_METALLIC: target === 'Metallic' }
        : { _SPECULARMAP: isSet(material.SpecularMap), VCOLOR_SPECULAR: target === 'Specular' }),
    },
    properties: {
      _Color: material.AlbedoColor.value,
      _MainTex: material.AlbedoTexture,
      _MainTex_ST: tiling(material.TextureScale, material.TextureOffset),
      _EmissionColor: material.EmissiveColor.value,
      _EmissionMap: material.EmissiveMap,
      _NormalMap: material.NormalMap,
      _NormalScale: material.NormalScale.value,
      _OcclusionMap: material.OcclusionMap,
      _AlphaClip: material.AlphaClip.value,
      _Cull: CULL_MODES[material.Culling.value],
      _OffsetFactor: material.OffsetFactor.value,
      _OffsetUnits: material.OffsetUnits.value,
      ...(isMetallic
        ? {
            _Metallic: material.Metallic.value,
            _Glossiness: material.Smoothness.value,
            _MetallicMap: material.MetallicMap,
          }
        : { _SpecularColor: material.SpecularColor.value, _SpecularMap: material.SpecularMap }),
    },
  };
}

export const culledBindings = [
  bind(PBS_DualSidedMetallic, culled),
  bind(PBS_DualSidedSpecular, culled),
  bind(PBS_VertexColorMetallic, culled),
  bind(PBS_VertexColorSpecular, culled),
];
