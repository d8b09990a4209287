const ONE_EYE = 'only the right eye of a headset reads it, and a photo has no such eye';
const narrow = { properties: { _FOV: [0.3, 0.3, 3.14, 0] } };
const gradient = (values) => ({ vectors: [values] });

export default [
  { stems: /skybox$/, mesh: 'sky' },
  {
    stems: /^proceduralskybox$/,
    keywords: ['_SUNDISK_SIMPLE'],
    properties: { _SunDirection: [0, 0.39, 0.92, 0] },
    cannot: { _SunDisk: "it is the editor's menu for the keywords, and no program reads it" },
  },
  {
    stems: /^gradientskybox$/,
    properties: {
      _Gradients: 1,
      _DirsSpread: gradient([0, 1, 0, 1]),
      _Color0: gradient([1, 0, 0, 1]),
      _Color1: gradient([0, 0, 1, 0.5]),
      _Params: gradient([0, 1, 0, 1]),
    },
    when: {
      _DirsSpread: { to: gradient([1, 0, 0, 1]) },
      _Color0: { to: gradient([0, 1, 0, 1]) },
      _Color1: { to: gradient([0, 1, 0, 1]) },
      _Params: { to: gradient([1, 2, 0, 1]) },
    },
  },
  {
    stems: /^projection360$/,
    properties: {
      _TextureLerp: 0.5,
      _SecondTexOffset: [0.3, 0.2, 0, 0],
      _ZTest: 4,
      _MaxIntensity: 0.4,
      _Rect: [0, 0, 1, 1],
    },
    when: {
      _MainTex_ST: {},
      _OffsetTex_ST: {},
      _TintTex_ST: {},
      _SecondCube: { keywords: ['CUBEMAP'] },
      _OutsideColor: narrow,
      OUTSIDE_CLIP: narrow,
      OUTSIDE_COLOR: narrow,
      OUTSIDE_CLAMP: narrow,
    },
    cannot: {
      _RightEye_ST: ONE_EYE,
      _RIGHT_EYE_ST: ONE_EYE,
      _CubeLOD: "the stage's cubemap has only one level",
      _ProjectionLerp: 'the official shader declares it and never reads it',
    },
  },
];
