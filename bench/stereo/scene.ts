import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { UserError } from '../../diagnostics/errors.ts';
import { packagePath } from '../../diagnostics/package-root.ts';
import { percentile } from '../../diagnostics/percentile.ts';
import { cpuMsOf, type Subject, webGpuCallsPerFrame } from '../frames/measure.ts';
import { onWire } from '../frames/on-wire.ts';
import { startWireSubject } from '../frames/wire-subject.ts';
import { type BenchOptions, describeGpu, gpuFor, type Report, type Result } from '../report.ts';
import { FRAME_SCENES } from '../scenes/index.ts';
import { EYE_SIZE } from './headset.ts';

const SCENES: readonly string[] = ['crowd', 'avatars', 'lights', 'panels'];
const [ROUNDS, WARM_UP_ROUNDS, FRAMES_PER_ROUND] = [20, 9, 100];

async function measureCopy(): Promise<Result> {
  const { stdout } = await promisify(execFile)(process.execPath, [
    packagePath('dist/bench/stereo/copy.js'),
    `${EYE_SIZE}`,
  ]);
  return { subject: 'copy', figures: JSON.parse(stdout) };
}

async function cpuMsPerFrame(subject: Subject): Promise<number> {
  const before = cpuMsOf(subject.process).all;
  for (let frame = 0; frame < FRAMES_PER_ROUND; frame++) await subject.drawFrame();
  return (cpuMsOf(subject.process).all - before) / FRAMES_PER_ROUND;
}

/** The two take turns, so that whatever else the machine does weighs on both alike. */
async function measurePair(scene: string, gpu: string): Promise<Result> {
  const start = (isStereo: boolean): Promise<Subject> =>
    startWireSubject(onWire(FRAME_SCENES[scene].create()), { gpu, isStereo });
  const subjects: Subject[] = [];
  try {
    subjects.push(await start(false));
    subjects.push(await start(true));
    const [mono, stereo] = subjects;
    const rounds: number[][] = [];
    while (rounds.length < ROUNDS) rounds.push([await cpuMsPerFrame(mono), await cpuMsPerFrame(stereo)]);
    const [monoMs, stereoMs] = [0, 1].map((side) =>
      percentile(
        rounds.slice(WARM_UP_ROUNDS).map((round) => round[side]),
        0.5,
      ),
    );
    const [monoCalls, stereoCalls] = [await webGpuCallsPerFrame(mono), await webGpuCallsPerFrame(stereo)];
    return { subject: scene, figures: { monoMs, stereoMs, ratio: stereoMs / monoMs, monoCalls, stereoCalls } };
  } finally {
    for (const subject of subjects) await subject.stop();
  }
}

export async function measureStereo(options: BenchOptions): Promise<Report> {
  if (process.platform !== 'linux')
    throw new UserError('The stereo scene reads CPU time from /proc, so it needs Linux.');
  const gpu = gpuFor(options);
  const results: Result[] = [];
  for (const scene of SCENES) results.push(await measurePair(scene, gpu));
  return {
    description: `two eyes of ${EYE_SIZE}² and their mirror against the window alone (${describeGpu(gpu)}), and the eyes' copy (on the machine's adapter)`,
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
