const wires = { _LineColor: [1, 0, 0, 1], _FillColor: [0, 0, 1, 0.3], _Thickness: 0.02 };

export default [
  {
    stems: /^(blur|refract|grayscale|hsv)(_perobject)?$/,
    properties: { _Rect: [0, 0, 1, 1], _ZTest: 4, _RefractionStrength: 0.3 },
    when: { _NormalMap_ST: {}, _SpreadTex_ST: {} },
  },
  { stems: /^refract(_perobject)?$/, when: { _DepthBias: { to: -1 } } },
  { stems: /^refract$/, cannot: { _ZTest: 'the official shader declares it and leaves it out of its pass' } },
  {
    stems: /^fogboxvolume$/,
    properties: { _AccumulationRate: 3, _FogDensity: 0.5, _AccumulationColor: [0.9, 0.5, 0.3, 0.8] },
    when: { _FogEnd: { to: 0.2 }, SATURATE_ALPHA: { properties: { _SrcBlend: 5 } } },
  },
  { stems: /^wireframe/, properties: wires, when: { _MainTex_ST: {} } },
];
