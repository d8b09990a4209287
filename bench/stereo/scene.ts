import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { packagePath } from '../../diagnostics/package-root.ts';
import type { Eye } from '../../renderer/xr/headset.ts';
import { poseOf } from '../../renderer/xr/poses.ts';
import { measureFrames } from '../frames/measure.ts';
import { onWire } from '../frames/on-wire.ts';
import { startWireSubject } from '../frames/wire-subject.ts';
import type { Report, Result } from '../report.ts';
import { FRAME_SCENES } from '../scenes/index.ts';

const SCENES: readonly string[] = ['crowd', 'avatars', 'lights', 'panels'];
const EYE_SIZE = 2048;
/** About a Valve Index's, at the scene's camera. */
const EYES: readonly Eye[] = [
  { ...poseOf([-0.032, 0, 0]), left: -1.4, right: 1.2, bottom: -1.4, top: 1.4 },
  { ...poseOf([0.032, 0, 0]), left: -1.2, right: 1.4, bottom: -1.4, top: 1.4 },
];

async function measureCopy(): Promise<Result> {
  const { stdout } = await promisify(execFile)(process.execPath, [
    packagePath('dist/bench/stereo/copy.js'),
    `${EYE_SIZE}`,
  ]);
  return { subject: 'copy', figures: JSON.parse(stdout) };
}

export async function measureStereo(): Promise<Report> {
  const results: Result[] = [];
  for (const subject of SCENES) {
    const measure = async (headsetArgs?: string[]): Promise<Record<string, number>> => {
      const scene = FRAME_SCENES[subject].create();
      return measureFrames(await startWireSubject(onWire(scene), { gpu: 'null', headsetArgs }), scene.script);
    };
    const mono = await measure();
    const stereo = await measure(['--eyes', JSON.stringify(EYES), '--eye-size', `${EYE_SIZE}`]);
    const figures = { monoMs: mono.cpuMs, stereoMs: stereo.cpuMs, ratio: stereo.cpuMs / mono.cpuMs };
    results.push({ subject, figures: { ...figures, monoCalls: mono.webGpuCalls, stereoCalls: stereo.webGpuCalls } });
  }
  return {
    description: `two eyes of ${EYE_SIZE}² and their mirror against the window alone (null backend), and the eyes' copy (real adapter)`,
    labels: {
      monoMs: 'mono: CPU time a frame (ms)',
      stereoMs: 'stereo: CPU time a frame (ms)',
      ratio: 'stereo over mono',
      monoCalls: 'mono: WebGPU calls a frame',
      stereoCalls: 'stereo: WebGPU calls a frame',
      submitMs: 'asking for the copy, on the frame thread (ms)',
      readbackMs: 'until it is mapped, on the GPU (ms)',
      memcpyMs: "into staging memory, on the headset's thread (ms)",
    },
    results: [...results, await measureCopy()],
  };
}
