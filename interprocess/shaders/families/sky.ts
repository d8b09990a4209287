import { Cull, color, Queue, type ShaderDefinition, vector } from '../definition.ts';

export const SKY_SHADERS: Record<string, ShaderDefinition> = {
  proceduralskybox: {
    source: 'materials/procedural-sky',
    queue: Queue.Background,
    properties: {
      _SunDisk: 2,
      _SunSize: 0.04,
      _SunDirection: vector(0.577, 0.577, 0.577),
      _SunColor: color(1, 1, 1),
      _AtmosphereThickness: 1,
      _SkyTint: color(0.5, 0.5, 0.5),
      _GroundColor: color(0.369, 0.349, 0.341),
      _Exposure: 1.3,
    },
    keywords: [['_SUNDISK_NONE', '_SUNDISK_SIMPLE', '_SUNDISK_HIGH_QUALITY'], 'UNITY_COLORSPACE_GAMMA'],
    passes: [{ cull: Cull.Off, zWrite: 0 }],
  },
};
