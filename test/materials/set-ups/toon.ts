const each = (names, value) => Object.fromEntries(names.map((name) => [name, value]));

const OUTLINE = ['_OutlineWidth', '_OutlineColor', '_OutlineMask', '_OutlineAlbedoTint', '_OutlineEmissive'];
const UNREAD = ['_Reflectivity', '_UVSetDetNormal', '_UVSetDetMask', '_UVSetSpecular', '_UVSetReflectivity'];
const MAPS = ['_MainTex', '_BumpMap', '_MetallicGlossMap', '_EmissionMap', '_OcclusionMap', '_ThicknessMap'];
const SHEER = { _Color: [1, 1, 1, 0.6] };

export default [
  {
    stems: /^xstoon2/,
    properties: {
      _Metallic: 0.3,
      _Glossiness: 0.5,
      _EmissionColor: [0.5, 0.3, 0.2, 1],
      _RimIntensity: 1,
      _RimRange: 0.3,
      _SpecularIntensity: 2000,
      _ShadowRim: [0.3, 0.4, 0.5, 1],
      _ShadowRimRange: 0.4,
      _SSColor: [0.9, 0.6, 0.5, 1],
      _SSDistortion: -2,
      _OutlineWidth: 8,
      _OutlineColor: [0.9, 0.5, 0.2, 1],
    },
    when: {
      ...Object.fromEntries(MAPS.map((name) => [`${name}_ST`, {}])),
      ...each(['Cutout', 'AlphaBlend', 'Transparent'], { properties: { _Color: [1, 1, 1, 0.4] } }),
      _Cutoff: { keywords: ['Cutout'] },
      _SrcBlendAdd: { keywords: ['Transparent'], properties: SHEER, to: 5 },
    },
    cannot: {
      ...each(UNREAD, 'the official code that read it is commented out'),
      VERTEXLIGHT_ON: 'Unity sets it for lights that it shades by vertex, and here all are shaded by pixel',
      _DstBlendAdd: 'all lights are summed in one pass, so the further ones always add',
      _ShadowSharpness: 'nothing on this stage casts a shadow; toon.test.ts measures it',
    },
  },
  {
    stems: /^xstoon2.0$/,
    cannot: each([...OUTLINE, '_OutlineEmissiveues'], 'only the outlined shader draws an outline'),
  },
  { stems: /^xstoon.*outlined$/, passesDiffer: 'a second pass draws the outline, in place of the geometry stage' },
  { stems: /wireframeoverride/, passesDiffer: 'its quads stand in for lines, which are never culled' },
];
