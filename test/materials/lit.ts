import { ColorProfile, LightType, ShadowType } from '../../interprocess/protocol/index.ts';
import { toSrgb, turn } from '../support/studio.ts';

/** A colour property with these linear channels. */
export const tint = (red, green, blue, alpha = 1) => [...[red, green, blue].map(toSrgb), alpha];

export const radians = (degrees) => (degrees * Math.PI) / 180;

/** Makes a quad fill the studio's photo, with U and V running from 0 to 1 across it. */
export const FULL = { scale: 2 };

/** A texture of linear texels from 0 to 1, in one row unless `height` says otherwise. */
export function texels(studio, colors, height = 1, sampler = {}) {
  const data = Uint8Array.from(colors.flat(), (value) => Math.round(value * 255));
  return studio.texture({ width: colors.length / height, height, data, profile: ColorProfile.Linear, sampler });
}

/** A white directional light that shines along the view, turned to the right by `degrees`. */
export function addSun({ space }, degrees = 0, state = {}) {
  return space.addLight(space.addTransform({ rotation: turn(0, degrees) }), { type: LightType.Directional, ...state });
}

/** Its shadows fall as far to the right as they fall behind their casters. */
export const addCastingSun = (studio) => addSun(studio, 45, { shadowType: ShadowType.Soft });

export function setAmbient({ space }, level) {
  const bands = Array.from({ length: 9 }, (_, band) => (band === 0 ? level / 0.282095 : 0));
  space.header.ambientLight = Object.fromEntries(bands.map((x, band) => [`sh${band}`, { x, y: x, z: x }]));
}
