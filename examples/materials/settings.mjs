// What shows each shader at its best.
import { grey } from './textures.mjs';

const GOLD = [1, 0.78, 0.35, 1];
const TEAL = [0.1, 0.65, 0.7, 1];
const CORAL = [0.95, 0.4, 0.3, 1];
const VIOLET = [0.5, 0.35, 0.9, 1];
const sheer = ([r, g, b], alpha = 0.45) => [r, g, b, alpha];

const rows = (...vectors) => ({ vectors });
const ALPHA_BLENDED = { _SrcBlend: 5, _DstBlend: 10, _ZWrite: 0 };
const ADDED = { _SrcBlend: 1, _DstBlend: 1 };

/**
 * The entries whose pattern matches a shader's name are merged in order. A string among the properties names a texture.
 * `mesh` is one of the gallery's, and `isOnTiles` puts a coloured card behind it.
 */
export const SETTINGS = [
  { stems: /^pbs/, properties: { _Color: TEAL, _Glossiness: 0.7, _Cull: 0 } },
  { stems: /^pbs.*specular/, properties: { _Color: VIOLET, _SpecularColor: [0.45, 0.35, 0.2, 0.7] } },
  { stems: /^pbs.*transparent|^pbsintersect/, properties: { _Color: sheer(TEAL) } },
  {
    stems: /^pbs(.*transparent.*specular|.*speculartransparent|intersectspecular)/,
    properties: { _Color: sheer(VIOLET) },
  },
  { stems: /^pbsmetallic/, keywords: ['_NORMALMAP'], properties: { _Color: GOLD, _Metallic: 1, _BumpMap: 'dimples' } },
  { stems: /^pbsspecular/, properties: { _Color: grey(1), _MainTex: 'bricks' } },
  { stems: /^pbsdualsided(specular)?$/, keywords: ['_ALBEDOTEX', '_ALPHACLIP'], properties: { _MainTex: 'holes' } },
  { stems: /^pbsvertexcolor/, keywords: ['VCOLOR_ALBEDO'], properties: { _Color: grey(1, 0.8) } },
  { stems: /^pbsrim/, properties: { _RimColor: [1.3, 0.6, 0.2, 1], _RimPower: 2 } },
  { stems: /^pbscolormask/, properties: { _ColorMask: 'bands', _Color: CORAL, _Color1: GOLD, _Color2: TEAL } },
  {
    stems: /^pbscolorsplat/,
    keywords: ['_HEIGHTMAP'],
    properties: {
      _ColorMap: 'bands',
      _PackedHeightMap: 'noise',
      _Color: grey(1),
      _Albedo: 'bricks',
      _Color1: [0.3, 0.6, 0.2, 1],
      _Albedo2: 'tiger',
    },
  },
  {
    stems: /^pbsdisplace/,
    properties: { _VertexOffsetMap: 'swell', _VertexOffsetMagnitude: 0.16, _VertexOffsetBias: -0.08, _Cull: 2 },
  },
  { stems: /^pbsdisplace(?!shadow)/, keywords: ['VERTEX_OFFSET'] },
  {
    stems: /^pbsdistancelerp/,
    keywords: ['LOCAL_SPACE'],
    properties: {
      _PointCount: 2,
      _Points: {
        vectors: [
          [0.3, 0.3, -0.25, 0],
          [-0.4, -0.1, -0.3, 0],
        ],
      },
      _TintColors: {
        vectors: [
          [0.8, 0.25, 0, 1],
          [0, 0.3, 0.8, 1],
        ],
      },
      _DisplaceDistanceFrom: 0.3,
      _DisplaceMagnitudeTo: 0.2,
      _EmissionDistanceFrom: 0.35,
      _Cull: 2,
    },
  },
  { stems: /^pbsdistancelerp.*transparent/, renderQueue: 3000 },
  {
    stems: /^pbsintersect/,
    properties: {
      _EndTransitionStart: 0.02,
      _EndTransitionEnd: 0.3,
      _IntersectEmissionColor: [1.4, 0.7, 0.2, 1],
      _Cull: 2,
    },
  },
  {
    stems: /^pbslerp/,
    keywords: ['_LERPTEX', '_ALBEDOTEX'],
    properties: { _LerpTex: 'swell', _MainTex1: 'bricks', _SpecularColor1: grey(0.2) },
  },
  {
    stems: /^pbsmultiuv/,
    keywords: ['_DUAL_ALBEDO'],
    properties: {
      _Color: grey(1),
      _MainTex: 'rainbow',
      _MainTex_ST: [2, 1, 0, 0],
      _SecondaryAlbedo: 'swell',
      _SecondaryAlbedo_ST: [2, 2, 0, 0],
    },
  },
  {
    stems: /^pbsslice/,
    keywords: ['OBJECT_SPACE'],
    properties: {
      _Slicers: { vectors: [[-0.4, -0.7, 0.6, 0.2]] },
      _EdgeEmissionColor: [1.4, 0.7, 0.2, 1],
      _EdgeTransitionEnd: 0.06,
    },
  },
  { stems: /^pbsstencil/, keywords: ['_NORMALMAP'], properties: { _NormalMap: 'dimples' } },
  {
    stems: /^pbstriplanar/,
    keywords: ['_ALBEDOTEX', '_OBJECTSPACE'],
    properties: { _MainTex: 'bricks', _MainTex_ST: [0.6, 0.6, 0, 0], _Color: grey(1), _TriBlendPower: 12, _Cull: 2 },
  },
  { stems: /^pbstriplanartransparent/, properties: { _Color: grey(1, 0.6) } },
  { stems: /^pbsvoronoi/, properties: { _Scale: [16, 8, 0, 0], _ColorGradient: 'rainbow', _Glossiness: 0.8 } },
  { stems: /^paintpbs/, properties: { _Color: sheer(CORAL, 0.55), _PaintTex: 'noise', _PaintTex_ST: [1, 0.05, 0, 0] } },

  { stems: /^toon/, properties: { _Color: CORAL, _SpecColor: grey(0.35), _Glossiness: 0.65, _FresnelPower: 0.8 } },
  {
    stems: /^toonwater/,
    properties: {
      _Color: [0.2, 0.7, 1, 1],
      _Transmission: 0.6,
      _WaveHeight: 0.04,
      _SeparateVoronoi: 1,
      _WaveScale: -0.4,
      _NoiseTex: 'strands',
    },
  },
  {
    stems: /^xstoon2/,
    properties: {
      _Color: GOLD,
      _Ramp: 'ramp',
      _RimIntensity: 0.5,
      _RimRange: 0.55,
      _RimSharpness: 0.02,
      _OutlineWidth: 2.5,
    },
  },
  { stems: /^xstoon2.*cutout/, properties: { _MainTex: 'holes', _Culling: 0, _Color: TEAL } },
  { stems: /^xstoon2.*masked/, properties: { _CutoutMask: 'swell', _Cutoff: 0.4 } },
  { stems: /^xstoon2.*(dithered|fade|transparent)/, properties: { _Color: sheer(VIOLET, 0.6) } },
  { stems: /wireframeoverride_a2c/, properties: { _Color: CORAL, _MainTex: 'holes' } },
  { stems: /^xstoonstenciler/, properties: { _srcblend: 2, _dstblend: 3 } },

  {
    stems: /^furfx/,
    properties: {
      _MainTex: 'tiger',
      _NoiseTex: 'strands',
      _HairThinness: 0.3,
      _FurLength: 0.12,
      _ForceGlobal: [0, -0.4, 0, 0],
      _SpecColor: grey(0.2),
      _Color: grey(0.75),
      _EdgeFade: 0.3,
    },
  },
  { stems: /^furfx (advanced|3)/, properties: { _RimColor: [0.3, 0.4, 0.6, 1] } },
  { stems: /^furfx \d/, properties: { _Cutoff: 0.3, _Color: grey(1) } },
  { stems: /noblend/, properties: { _Cutoff: 0.15 } },

  { stems: /^unlit$/, keywords: ['_TEXTURE'], properties: { _Tex: 'bricks' } },
  {
    stems: /^billboard/,
    mesh: 'points',
    keywords: ['_TEXTURE', '_ALPHATEST', '_VERTEXCOLORS'],
    properties: { _Tex: 'spot', _PointSize: [0.06, 0.06, 0, 0] },
  },
  {
    stems: /^overlay/,
    isBarred: true,
    properties: {
      _ZWrite: 0,
      _BehindColor: CORAL,
      _FrontColor: GOLD,
      _BehindNearColor: CORAL,
      _FrontFarColor: TEAL,
      _Blend: sheer(VIOLET, 0.8),
    },
    queue: 3000,
  },
  {
    stems: /^fresnel/,
    properties: {
      _NearColor: [0.1, 0.1, 0.3, 1],
      _FarColor: [0.3, 1.2, 1.2, 1],
      _NearColor0: CORAL,
      _NearColor1: TEAL,
      _FarColor0: GOLD,
      _LerpTex: 'swell',
    },
  },
  { stems: /^fresnellerp/, keywords: ['_LERPTEX'] },
  { stems: /^matcap/, properties: { _MainTex: 'pearl' } },
  {
    stems: /^reflection/,
    keywords: ['_NORMALMAP'],
    properties: { _ReflectionTex: 'tiles', _NormalMap: 'dimples', _Distort: 8 },
  },
  {
    stems: /^unlitdistance/,
    keywords: ['LOCAL_SPACE'],
    properties: { _Point: [0.3, 0.3, -0.3, 0], _Distance: 0.3, _Transition: 0.3, _NearColor: GOLD, _FarColor: VIOLET },
  },
  {
    stems: /^depthprojection/,
    mesh: 'grid',
    properties: {
      _MainTex: 'tiles',
      _DepthTex: 'dome',
      _Angle: [50, 50, 0, 0],
      _DepthFrom: 0.9,
      _DepthTo: 0.8,
      _DiscardThreshold: 1,
    },
  },
  {
    stems:
      /^polargrid|^circle|^uvrect|^ui_unlit|textunlit|^texturedebug|^debugchannel|polarmapping|^voronoi|^cubemapproj|playerfinder/,
    mesh: 'square',
  },
  { stems: /^polargrid/, mesh: 'detail' },
  {
    stems: /^ui_unlit/,
    keywords: ['_MASK_TEXTURE_MUL'],
    properties: { _MainTex: 'tiles', _MaskTex: 'spot', ...ALPHA_BLENDED },
  },
  { stems: /circlesegment/, mesh: 'arc', properties: ALPHA_BLENDED },
  { stems: /^uvrect/, properties: { _OuterColor: TEAL } },
  {
    stems: /textunlit/,
    keywords: ['MSDF', 'OUTLINE'],
    properties: { _FontAtlas: 'glyph', _Range: [0.5, 0.5, 0, 0], _OutlineSize: 0.06, _OutlineColor: CORAL },
  },
  { stems: /^ui_textunlit/, properties: { _OutlineColor: TEAL } },

  { stems: /skybox$/, mesh: 'inside', queue: 3000, properties: { _SunDirection: [0.3, 0.35, 0.89, 0], _SunSize: 0.2 } },
  { stems: /^proceduralsky/, keywords: ['_SUNDISK_SIMPLE'] },
  {
    stems: /^gradientsky/,
    properties: {
      _BaseColor: VIOLET,
      _Gradients: 1,
      _DirsSpread: rows([0, -1, 0, 0.8]),
      _Color0: rows([1, 0.5, 0.1, 1]),
      _Color1: rows([1, 0.1, 0.2, 0]),
      _Params: rows([0, 1, 0, 1]),
    },
  },
  { stems: /^projection360/, keywords: ['_NORMAL'], properties: { _MainTex: 'landscape', _ZTest: 4 } },

  {
    stems: /^(blur|refract|pixelate|channelmatrix|gamma|getdepth|grayscale|hsv|invert|lut|posterize|threshold)/,
    isOnTiles: true,
    properties: { _ZTest: 4 },
  },
  {
    stems: /^blur/,
    keywords: ['POISSON_DISC'],
    properties: { _Iterations: 48, _Spread: [0.006, 0.008, 0, 0], _DepthDivisor: 0.1 },
  },
  { stems: /^refract/, properties: { _RefractionStrength: 0.8 } },
  { stems: /^pixelate/, properties: { _Resolution: [110, 82, 0, 0] } },
  {
    stems: /^getdepth/,
    isBarred: true,
    keywords: ['CLIP'],
    queue: 3500,
    properties: { _ClipMin: 58, _ClipMax: 62, _ZTest: 8 },
  },
  { stems: /^hsv/, properties: { _HSVOffset: [0.4, 0.2, 0.1, 0] } },
  { stems: /^posterize/, properties: { _Levels: 2 } },
  { stems: /^threshold/, properties: { _Threshold: 0.25 } },

  { stems: /volume/, mesh: 'box', properties: ADDED },
  {
    stems: /^fogbox/,
    keywords: ['COLOR_VERT_GRADIENT'],
    properties: { _AccumulationRate: 0.9, _AccumulationColorBottom: CORAL, _AccumulationColorTop: TEAL },
  },
  {
    stems: /^volumeunlit/,
    keywords: ['HIGHLIGHT1'],
    properties: {
      _StepSize: 0.01,
      _Gain: 1,
      _HighlightNormal: rows([0, 1, 0, 0]),
      _HighlightRange: { floats: [0.06] },
      _HighlightColor: rows([3, 1.6, 0.3, 1]),
    },
  },
  {
    stems: /^wireframe/,
    mesh: 'coarse',
    keywords: ['_SCREENSPACE'],
    properties: { _Thickness: 3, _LineColor: GOLD, _InnerLineColor: TEAL },
  },
  { stems: /^wireframeunlit/, keywords: [], properties: { _Thickness: 0.006, _MainTex: 'bricks', _LineColor: TEAL } },

  { stems: /^debug$/, keywords: ['_NORMAL'], properties: { _Scale: [0.5, 0.5, -0.5, 0], _Offset: [0.5, 0.5, 0.5, 0] } },
  { stems: /^debugchannel|^texturedebug|polarmapping/, properties: { _MainTex: 'tiles', _TextureChannel: 2 } },
  { stems: /^voronoi/, queue: 3000 },
  {
    stems: /^(cadshader|testshader|newunlit|faceexplode)/,
    properties: { _Color: CORAL, _node_2829: TEAL, _OutlineWidth: 0.04, _Explode: 0.03 },
  },
  { stems: /^faceexplode/, mesh: 'facets' },
  { stems: /^testblend/, properties: { _MainTex: 'bricks', _MainTex2: 'holes', _CutOff: 0.7 } },
  { stems: /^nosamplers/, properties: { _Albedo: 'bricks', _EmissionMap: 'rainbow', _EmissionMap1: 'tiger' } },
  {
    stems: /playerfinder/,
    properties: { _OverlayStatic: 'noise', _GlitchTiling: 0.5, _PixelTexture: 'swell', _Resolution: [2, 4, 0, 0] },
  },
];
