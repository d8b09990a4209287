import type { Eye } from '../../renderer/xr/headset.ts';
import { poseOf } from '../../renderer/xr/poses.ts';

export const EYE_SIZE = 2048;

/** About a Valve Index's, at the scene's camera. */
const EYES: readonly Eye[] = [
  { ...poseOf([-0.032, 0, 0]), left: -1.4, right: 1.2, bottom: -1.4, top: 1.4 },
  { ...poseOf([0.032, 0, 0]), left: -1.2, right: 1.4, bottom: -1.4, top: 1.4 },
];

/** Those that renderer.ts needs for the benchmarks' headset. */
export function headsetArguments(eyeSize: number = EYE_SIZE): string[] {
  return ['--eyes', JSON.stringify(EYES), '--eye-size', String(eyeSize)];
}
