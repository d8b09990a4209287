import { mat4, quat, type ReadonlyVec3, vec3 } from 'gl-matrix';
import type { View } from '../view/view.ts';

/** Where each cascade ends, as a share of the shadow distance; by `ShadowCascadeMode`. These are Unity's defaults. */
export const CASCADE_ENDS: readonly (readonly number[])[] = [[1], [1 / 3, 1], [0.067, 0.2, 0.467, 1]];

/** Casters this far towards the sun from a cascade still shade it. */
const CASTER_REACH = 1000;
/** Texels left around the sphere, for filtering and snapping. */
const BORDER_TEXELS = 4;
const FORWARD: ReadonlyVec3 = [0, 0, 1];

const rotation: quat = quat.create();
const center: vec3 = vec3.create();

/**
 * Writes the centre and radius of the smallest sphere on the view's axis that holds the frustum from `near` to `far`.
 * Its size does not depend on where the view looks, so shadows do not shimmer as it turns.
 */
export function boundSlice(view: View, near: number, far: number, sphere: Float32Array): void {
  const { projection, viewToWorld } = view;
  const [shiftX, shiftY] = view.isOrthographic ? [projection[12], projection[13]] : [projection[8], projection[9]];
  const squaredSpread = ((1 + Math.abs(shiftX)) / projection[0]) ** 2 + ((1 + Math.abs(shiftY)) / projection[5]) ** 2;
  const depth = view.isOrthographic ? (near + far) / 2 : Math.min(((near + far) / 2) * (1 + squaredSpread), far);
  for (let axis = 0; axis < 3; axis++) sphere[axis] = viewToWorld[12 + axis] + viewToWorld[8 + axis] * depth;
  sphere[3] = Math.sqrt((far - depth) ** 2 + squaredSpread * (view.isOrthographic ? 1 : far * far));
}

/**
 * Aims a square view along `direction` at a sphere, and returns the size of its texels.
 * It moves in whole texels, so shadows do not crawl as the camera moves.
 */
export function aimCascade(cascade: View, direction: ReadonlyVec3, sphere: Float32Array): number {
  const texel = (2 * sphere[3]) / (cascade.width - 2 * BORDER_TEXELS);
  const halfSize = (texel * cascade.width) / 2;
  quat.rotationTo(rotation, FORWARD, direction);
  vec3.transformQuat(center, sphere, quat.conjugate(rotation, rotation));
  center[0] = Math.round(center[0] / texel) * texel;
  center[1] = Math.round(center[1] / texel) * texel;
  vec3.transformQuat(center, center, quat.conjugate(rotation, rotation));
  mat4.fromRotationTranslation(cascade.viewToWorld, rotation, center);
  cascade.setOrthographic(halfSize, -halfSize - CASTER_REACH, halfSize);
  return texel;
}
