/** Fingers for a hand that holds a controller. Without them, a host leaves its avatar's fingers at rest. */
import { quat } from 'gl-matrix';
import { Chirality } from '../../../interprocess/protocol/index.ts';
import type { Pose } from '../headset.ts';
import { mirrored, poseOf, within } from '../poses.ts';
import type { Controls } from './controller-states.ts';

/** Of a left hand, from its wrist: +Z runs along the fingers, +Y leaves the back of the hand, and +X is the thumb's side. */
interface Finger {
  readonly base: Pose;
  /** For each bone its length, and the degrees that the joint at its start bends in an idle hand and in a fist. */
  readonly bones: readonly (readonly [length: number, idle: number, fist: number])[];
  curl(controls: Controls): number;
}

const turned = (x: number, y: number, z: number): quat => quat.fromEuler([0, 0, 0, 1], x, y, z, 'yxz');

function finger(x: number, spread: number, size: number, curl: Finger['curl']): Finger {
  const bones: Finger['bones'] = [
    [0.07 * size, 0, 0],
    [0.043 * size, 12, 80],
    [0.03 * size, 18, 95],
    [0.024 * size, 8, 60],
  ];
  return { base: poseOf([x, 0, 0.016], turned(0, spread, 0)), bones, curl };
}

const squeezed = ({ squeeze, squeeze_touch }: Controls): number => Math.max(squeeze, squeeze_touch);
const THUMB_CONTROLS = [
  ...['primary', 'primary_touch', 'secondary', 'secondary_touch'],
  ...['stick_touch', 'stick_click', 'pad_touch', 'thumbrest_touch'],
] as const;

const FINGERS: readonly Finger[] = [
  {
    base: poseOf([0.028, -0.014, 0.024], turned(20, 35, -75)),
    bones: [
      [0.04, 0, 15],
      [0.033, 10, 35],
      [0.03, 5, 45],
    ],
    curl: (controls) => Math.max(...THUMB_CONTROLS.map((name) => controls[name])),
  },
  finger(0.022, 6, 1, ({ trigger }) => trigger),
  finger(0.006, 0, 1.03, squeezed),
  finger(-0.008, -7, 0.96, squeezed),
  finger(-0.02, -14, 0.8, squeezed),
];

/** The protocol's 24 segments, in the wrist's space: thumb to little finger, each from its metacarpal to its tip. */
export function posedSegments(side: number, controls: Controls): Pose[] {
  const segments = FINGERS.flatMap(({ base, bones, curl }) => {
    const share = curl(controls);
    let end = base;
    const joints = bones.map(([length, idle, fist]) => {
      const joint = within(end, poseOf([0, 0, 0], turned(idle + (fist - idle) * share, 0, 0)));
      end = within(joint, poseOf([0, 0, length]));
      return joint;
    });
    return [...joints, end];
  });
  return side === Chirality.Left ? segments : segments.map(mirrored);
}
