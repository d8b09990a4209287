const ONE_EYE = 'only the right eye of a headset reads it, and a photo has no such eye';
const LINEAR = 'it says what holds without it: that vertex colours need no conversion';
const WITHIN_RANGE = { keywords: ['_VERTEXCOLORS'] };
const tiled = (...names) => Object.fromEntries(names.map((name) => [`${name}_ST`, {}]));
const seeThrough = (...names) => Object.fromEntries(names.map((name) => [name, [0.9, 0.6, 0.3, 0.7]]));

export default [
  {
    stems: /^(unlit|billboardunlit|overlayunlit|fresnel)$/,
    keywords: ['_TEXTURE'],
    when: {
      _VERTEX_SRGB_COLOR: WITHIN_RANGE,
      _VERTEX_HDRSRGB_COLOR: WITHIN_RANGE,
      _VERTEX_HDRSRGBALPHA_COLOR: WITHIN_RANGE,
    },
    cannot: { _VERTEX_LINEAR_COLOR: LINEAR },
  },
  {
    stems: /^(unlit|billboardunlit)$/,
    properties: seeThrough('_Color'),
    when: tiled('_Tex', '_OffsetTex'),
    cannot: { _RightEye_ST: ONE_EYE, _RIGHT_EYE_ST: ONE_EYE },
  },
  { stems: /^unlit$/, when: tiled('_MaskTex') },
  { stems: /^billboardunlit$/, mesh: 'points' },
  // With depth written, the second pass would paint over all of the first.
  { stems: /^overlay/, properties: { _ZWrite: 0 } },
  { stems: /^overlayunlit$/, when: tiled('_BehindTex', '_FrontTex') },
  {
    stems: /^fresnel$/,
    properties: seeThrough('_FarColor'),
    when: tiled('_FarTex', '_NearTex', '_NormalMap', '_MaskTex'),
  },
  {
    stems: /^overlayfresnel$/,
    keywords: ['_TEXTURE'],
    properties: seeThrough('_BehindFarColor', '_FrontFarColor'),
    when: tiled('_BehindFarTex', '_BehindNearTex', '_FrontFarTex', '_FrontNearTex', '_NormalMap'),
  },
  {
    stems: /^(unlit|billboardunlit|overlayunlit|overlayfresnel|fresnel|reflection)$/,
    when: { _MUL_ALPHA_INTENSITY: { properties: { _SrcBlend: 5, _DstBlend: 10 } } },
  },
  {
    stems: /^fresnellerp$/,
    properties: { _Lerp: 0.5, ...seeThrough('_FarColor0') },
    when: {
      ...tiled('_LerpTex', '_FarTex0', '_FarTex1', '_NearTex0', '_NearTex1', '_NormalMap0', '_NormalMap1'),
      _MULTI_VALUES: { keywords: ['_LERPTEX'] },
    },
  },
  { stems: /^matcap$/, when: tiled('_NormalMap') },
  {
    stems: /^reflection$/,
    properties: { _Distort: 0.5, ...seeThrough('_Color') },
    when: tiled('_NormalMap'),
    cannot: { _OFFSET_TEXTURE: 'the official shader declares it and has no code for it' },
  },
  {
    stems: /^unlitdistancelerp$/,
    properties: { _Point: [0.3, 0, -0.4, 0], _Distance: 0.5, ...seeThrough('_FarColor') },
    when: tiled('_NearTex', '_FarTex'),
    cannot: { _VERTEXCOLORS: 'the official shader declares it and never applies the colours' },
  },
];
