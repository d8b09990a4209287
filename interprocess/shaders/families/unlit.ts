import { color, Queue, type ShaderDefinition, texture, vector } from '../definition.ts';

export const UNLIT_SHADERS: Record<string, ShaderDefinition> = {
  unlit: {
    source: 'materials/unlit',
    queue: Queue.AlphaTest + 200,
    properties: {
      _Tex: texture('white', '_TEXTURE', '_TEXTURE_NORMALMAP'),
      _RightEye_ST: vector(),
      _Color: color(1, 1, 1),
      _Cutoff: 0.5,
      _SrcBlend: 1,
      _DstBlend: 0,
      _ZWrite: 1,
      _Cull: 2,
      _OffsetTex: texture('black', '_OFFSET_TEXTURE'),
      _OffsetMagnitude: vector(0.1, 0.1),
      _MaskTex: texture('white', '_MASK_TEXTURE_MUL', '_MASK_TEXTURE_CLIP'),
      _PolarPow: 1,
      _ZTest: 2,
    },
    keywords: [
      '_TEXTURE',
      '_TEXTURE_NORMALMAP',
      '_COLOR',
      '_ALPHATEST',
      '_VERTEXCOLORS',
      '_MUL_ALPHA_INTENSITY',
      '_OFFSET_TEXTURE',
      '_MASK_TEXTURE_MUL',
      '_MASK_TEXTURE_CLIP',
      '_MUL_RGB_BY_ALPHA',
      '_POLARUV',
      '_RIGHT_EYE_ST',
      '_VERTEX_LINEAR_COLOR',
      '_VERTEX_SRGB_COLOR',
    ],
    passes: [
      {
        blend: ['_SrcBlend', '_DstBlend'],
        alphaBlend: 'max',
        zWrite: '_ZWrite',
        zTest: '_ZTest',
        cull: '_Cull',
        offset: ['_OffsetFactor', '_OffsetUnits'],
      },
    ],
  },
};
