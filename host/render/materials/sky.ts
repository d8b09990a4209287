import { ProceduralSkyMaterial } from '../../components/materials/procedural-sky.ts';
import { bind } from './binding.ts';

export const skyBindings = [
  bind(ProceduralSkyMaterial, (sky) => ({
    shader: 'ProceduralSkybox',
    keywords: {
      _SUNDISK_NONE: sky.SunQuality.value === 'None',
      _SUNDISK_SIMPLE: sky.SunQuality.value === 'Simple',
      _SUNDISK_HIGH_QUALITY: sky.SunQuality.value === 'HighQuality',
      UNITY_COLORSPACE_GAMMA: false,
    },
    properties: {
      _SunDirection: sky.directionToSun,
      _SunColor: sky.sunColor,
      _SunSize: sky.SunSize.value,
      _AtmosphereThickness: sky.AtmosphereThickness.value,
      _SkyTint: sky.SkyTint.value,
      _GroundColor: sky.GroundColor.value,
      _Exposure: sky.Exposure.value,
    },
  })),
];
