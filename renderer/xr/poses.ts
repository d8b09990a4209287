import { quat, vec3 } from 'gl-matrix';
import type { RenderQuaternion, RenderVector3 } from '../../interprocess/protocol/index.ts';
import type { Eyes, Pose } from './headset.ts';

/** In metres. It stands in where no floor or no head is known. */
export const USUAL_EYE_HEIGHT = 1.6;

export function poseOf([x, y, z]: Iterable<number>, [i, j, k, w]: Iterable<number> = [0, 0, 0, 1]): Pose {
  const length = Math.hypot(i, j, k, w);
  const rotation =
    length > 0 ? { x: i / length, y: j / length, z: k / length, w: w / length } : { x: 0, y: 0, z: 0, w: 1 };
  return { position: { x, y, z }, rotation };
}

const vector = ({ x, y, z }: RenderVector3): vec3 => [x, y, z];
const quaternion = ({ x, y, z, w }: RenderQuaternion): quat => [x, y, z, w];

/** From OpenXR's right-handed space to the host's, or back. */
export function flipped({ position: p, rotation: r }: Pose): Pose {
  return poseOf([p.x, p.y, -p.z], [-r.x, -r.y, r.z, r.w]);
}

/** The same pose for the other hand. */
export function mirrored({ position: p, rotation: r }: Pose): Pose {
  return poseOf([-p.x, p.y, p.z], [r.x, -r.y, -r.z, r.w]);
}

/** Where `child` is, given in the space of `parent`, which has this scale. */
export function within(parent: Pose, child: Pose, scale: RenderVector3 = { x: 1, y: 1, z: 1 }): Pose {
  const rotation = quaternion(parent.rotation);
  quat.normalize(rotation, Math.hypot(...rotation) > 0 ? rotation : [0, 0, 0, 1]);
  const position = vec3.multiply([0, 0, 0], vector(child.position), vector(scale));
  vec3.add(position, vec3.transformQuat(position, position, rotation), vector(parent.position));
  return poseOf(position, quat.multiply(rotation, rotation, quaternion(child.rotation)));
}

/** `pose` in the space of `parent`. */
export function relativeTo(parent: Pose, pose: Pose): Pose {
  const inverse = quat.conjugate([0, 0, 0, 1], quaternion(parent.rotation));
  const position = vec3.subtract([0, 0, 0], vector(pose.position), vector(parent.position));
  vec3.transformQuat(position, position, inverse);
  return poseOf(position, quat.multiply(inverse, inverse, quaternion(pose.rotation)));
}

/** Midway between the eyes. */
export function headOf([left, right]: Eyes): Pose {
  return poseOf(
    vec3.lerp([0, 0, 0], vector(left.position), vector(right.position), 0.5),
    quat.slerp([0, 0, 0, 1], quaternion(left.rotation), quaternion(right.rotation), 0.5),
  );
}
