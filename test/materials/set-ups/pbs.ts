const GLOW = [0.6, 0.5, 0.3, 1];
const EDITOR_ONLY = "only Unity's material editor reads it, to choose keywords and blending";
const tilings = (...names) => Object.fromEntries(names.map((name) => [`${name}_ST`, {}]));
const each = (names, value) => Object.fromEntries(names.map((name) => [name, value]));
const layers = (name) => ['', 1, 2, 3].map((layer) => `${name}${layer}`);

const DETAILED = { keywords: ['_NORMALMAP', '_DETAIL_MULX2'] };
const CLIPPED = { properties: { _Color: [1, 1, 1, 0.3], _Color1: [1, 1, 1, 0.3] } };
const UV_SET = { to: 2 };

export default [
  {
    stems: /^pbs/,
    properties: { _EmissionColor: GLOW, _SpecularColor: [0.4, 0.4, 0.4, 0.5] },
    when: { ...tilings('_MainTex'), _ALPHACLIP: CLIPPED, _AlphaClip: { keywords: ['_ALPHACLIP'] } },
  },
  { stems: /^pbs.*transparent|^pbsintersect/, properties: { _Color: [1, 1, 1, 0.7] } },
  {
    stems: /^pbs(metallic|specular)$/,
    when: {
      ...tilings('_DetailAlbedoMap'),
      _DetailNormalMap: DETAILED,
      _DetailNormalMapScale: DETAILED,
      _Cutoff: { keywords: ['_ALPHATEST_ON'] },
      _UVSec: { keywords: ['_DETAIL_MULX2'], to: 1 },
      _Parallax: { keywords: ['_PARALLAXMAP'] },
    },
    cannot: each(['_Mode', '_SmoothnessTextureChannel', '_SpecularHighlights', '_GlossyReflections'], EDITOR_ONLY),
  },
  {
    stems: /^pbs(dualsided|vertexcolor)/,
    properties: { _Metallic: 0.8 },
  },
  { stems: /^pbsdualsidedtransparentspecular/, cannot: { _Cull: 'its two passes have their culling built in' } },
  { stems: /^pbsrimtransparent(zwrite)?$/, cannot: { _ZWRITE: 'the official code never tests it' } },
  {
    stems: /^pbsrimtransparent(zwrite)?specular/,
    cannot: { _MainTex: 'the official shader lacks the keyword that turns it on' },
  },
  {
    stems: /^pbscolormask/,
    when: { ...tilings('_ColorMask'), _MULTI_VALUES: { keywords: ['_SPECULARMAP'] } },
  },
  {
    stems: /^pbscolorsplat/,
    properties: { ...each(layers('_EmissionColor'), GLOW), ...each(layers('_Metallic'), 0.5), _Color1: GLOW },
    when: {
      ...tilings('_Albedo', '_ColorMap'),
      ...each([...layers('_NormalScale'), '_NormalScale0'], { keywords: ['_PACKED_NORMALMAP'] }),
      _HeightTransitionRange: { keywords: ['_HEIGHTMAP'] },
    },
  },
  {
    stems: /^pbsintersect/,
    properties: {
      _BeginTransitionStart: 0.05,
      _BeginTransitionEnd: 0.2,
      _EndTransitionStart: 0.4,
      _EndTransitionEnd: 0.7,
    },
  },
  {
    stems: /^pbslerp/,
    properties: { _Lerp: 0.4, _Color1: [0.2, 0.9, 0.5, 1], _EmissionColor1: [0.2, 0.3, 0.7, 1] },
    when: {
      ...tilings('_MainTex1', '_LerpTex'),
      _MULTI_VALUES: { keywords: ['_LERPTEX'] },
      _DUALSIDED: { properties: { _Cull: 1 } },
    },
  },
  {
    stems: /^pbsmultiuv/,
    properties: { _SecondaryEmissionColor: GLOW },
    when: {
      ...tilings('_SecondaryAlbedo', '_EmissionMap', '_SecondaryEmissionMap', '_NormalMap', '_OcclusionMap'),
      ...tilings('_MetallicMap', '_SpecularMap'),
      ...each(['_AlbedoUV', '_SecondaryAlbedoUV', '_EmissionUV', '_SecondaryEmissionUV'], UV_SET),
      ...each(['_NormalUV', '_OcclusionUV', '_MetallicUV', '_SpecularUV'], UV_SET),
    },
  },
  {
    stems: /^pbsslice/,
    properties: { _Slicers: { vectors: [[0.6, -0.8, 0, 0.2]] }, _EdgeTransitionEnd: 0.4 },
    when: { ...tilings('_DetailAlbedoMap', '_DetailNormalMap'), _Slicers: { to: { vectors: [[1, 0, 0, 0]] } } },
  },
  { stems: /^pbsslicetransparent/, cannot: { _AlphaClip: 'the official shader lacks the keyword that turns it on' } },
  {
    stems: /^pbsslice.*specular/,
    cannot: each(
      ['_SpecularMap', '_METALLICMAP'],
      'the official shader offers the metallic keyword, and tests the specular',
    ),
  },
  { stems: /^pbstriplanar/, keywords: ['_ALBEDOTEX'], properties: { _MainTex_ST: [1.5, 1.5, 0, 0] } },
];
