import type { ReadonlyQuat } from 'gl-matrix';

const HALF: number = Math.SQRT1_2;

/** Turn a view towards +X, -X, +Y, -Y, +Z and -Z, so that its upright picture is that face of a cube texture. */
export const CUBE_FACE_ROTATIONS: readonly ReadonlyQuat[] = [
  [0, HALF, 0, HALF],
  [0, -HALF, 0, HALF],
  [-HALF, 0, 0, HALF],
  [HALF, 0, 0, HALF],
  [0, 0, 0, 1],
  [0, 1, 0, 0],
];
