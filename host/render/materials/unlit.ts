import { UnlitMaterial } from '../../components/materials/unlit.ts';
import { bind, blended, isSet, tiling } from './binding.ts';

export const unlitBindings = [
  bind(UnlitMaterial, (material) => {
    const mode = material.BlendMode.value;
    const mask = isSet(material.MaskTexture) ? material.MaskMode.value : undefined;
    const isNormalMap = material.DecodeAsNormalMap.value;
    return blended(material, {
      shader: 'Unlit',
      keywords: {
        _COLOR: true,
        _TEXTURE: isSet(material.Texture) && !isNormalMap,
        _TEXTURE_NORMALMAP: isSet(material.Texture) && isNormalMap,
        _ALPHATEST: mode === 'Cutout',
        _MASK_TEXTURE_MUL: mask === 'MultiplyAlpha',
        _MASK_TEXTURE_CLIP: mask === 'AlphaClip',
        _MUL_RGB_BY_ALPHA: mode === 'Additive',
        _MUL_ALPHA_INTENSITY: false,
        _OFFSET_TEXTURE: isSet(material.OffsetTexture),
        _POLARUV: material.PolarUVmapping.value,
        _RIGHT_EYE_ST: material.StereoTextureTransform.value,
        _VERTEXCOLORS: material.UseVertexColors.value,
        // Meshes hold linear colours, which need no conversion.
        _VERTEX_LINEAR_COLOR: false,
        _VERTEX_SRGB_COLOR: false,
      },
      properties: {
        _Color: material.TintColor.value,
        _Tex: material.Texture,
        _Tex_ST: tiling(material.TextureScale, material.TextureOffset),
        _RightEye_ST: tiling(material.RightEyeTextureScale, material.RightEyeTextureOffset),
        _Cutoff: material.AlphaCutoff.value,
        _MaskTex: material.MaskTexture,
        _MaskTex_ST: tiling(material.MaskScale, material.MaskOffset),
        _OffsetTex: material.OffsetTexture,
        _OffsetTex_ST: tiling(material.OffsetTextureScale, material.OffsetTextureOffset),
        _OffsetMagnitude: material.OffsetMagnitude.value,
        _PolarPow: material.PolarPower.value,
      },
    });
  }),
];
