import type { ChildProcess } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, watch } from 'node:fs';
import { basename, dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { UserError } from '../../diagnostics/errors.ts';
import { packagePath } from '../../diagnostics/package-root.ts';
import { percentile } from '../../diagnostics/percentile.ts';
import type { BenchScene } from '../scenes/scene.ts';
import type { ProbeRequest, ProbeTotals } from './process-probe.ts';

/** Node's arguments for a script under dist/, with the probe loaded into it. */
export function probedScript(script: string): string[] {
  return [
    '--import',
    pathToFileURL(packagePath('dist/bench/frames/process-probe.js')).href,
    packagePath('dist', script),
  ];
}

/** The child's next message. Rejects if it ends first. */
export function nextMessage<T>(child: ChildProcess): Promise<T> {
  return new Promise((resolve, reject) => {
    const fail = (code: number | null): void => reject(new Error(`a measured process ended with code ${code}`));
    child.once('exit', fail).once('message', (message) => {
      child.off('exit', fail);
      resolve(message as T);
    });
  });
}

export function askProbe(child: ChildProcess, request: ProbeRequest): Promise<ProbeTotals> {
  child.send(request);
  return nextMessage(child);
}

/** A process that draws a scene. */
export interface Subject {
  readonly process: ChildProcess;
  /** Whether the probe is loaded into it. */
  readonly isProbed: boolean;
  /** A file that it replaces after each frame that it really draws. */
  readonly pictureOfEveryFrame?: string;
  /** Draws the scene's next frame, and resolves with how many milliseconds that took. */
  drawFrame(): Promise<number>;
  stop(): Promise<void>;
}

export const FRAME_LABELS: Record<string, string> = {
  frameP50Ms: 'frame p50 (ms)',
  frameP99Ms: 'frame p99 (ms)',
  cpuMs: 'CPU time a frame, all threads (ms)',
  ownCpuMs: "CPU time a frame, without the rasteriser's threads (ms)",
  pictures: 'pictures written a frame',
  majorCollections: 'major garbage collections',
  allocatedBytes: 'JS bytes allocated a frame',
  webGpuCalls: 'WebGPU calls a frame',
  peakMemoryMb: 'peak memory (MB)',
};

const WARM_UP = { ms: 3000, minFrames: 10, maxFrames: 2000 };
const MEASURE = { ms: 5000, minFrames: 20, maxFrames: 3000 };
const MAX_COMPILING_MS = 120_000;
const COUNTED_FRAMES = 5;
/** SwiftShader's workers, and lavapipe's. */
const RASTERISER_THREAD: RegExp = /^Thread<|^llvmpipe/;

const exactly = (frames: number): typeof MEASURE => ({ ms: 0, minFrames: frames, maxFrames: frames });

async function drawFrames(subject: Subject, { ms, minFrames, maxFrames }: typeof MEASURE): Promise<number[]> {
  const times: number[] = [];
  const end = performance.now() + ms;
  while (times.length < minFrames || (times.length < maxFrames && performance.now() < end)) {
    times.push(await subject.drawFrame());
  }
  return times;
}

/** From the scheduler's count, which is finer than the clock ticks of `/proc/PID/stat`. */
export function cpuMsOf({ pid }: ChildProcess): { all: number; rasteriser: number; frameThread: number } {
  const total = { all: 0, rasteriser: 0, frameThread: 0 };
  for (const thread of readdirSync(`/proc/${pid}/task`)) {
    const read = (file: string): string => readFileSync(`/proc/${pid}/task/${thread}/${file}`, 'utf8');
    const ms = Number.parseInt(read('schedstat'), 10) / 1e6;
    total.all += ms;
    if (Number(thread) === pid) total.frameThread = ms;
    if (RASTERISER_THREAD.test(read('comm'))) total.rasteriser += ms;
  }
  return total;
}

/** A renderer answers frames while its shaders compile, and draws nothing in them. */
async function drawUntilShown(subject: Subject, picture: string): Promise<void> {
  const { default: sharp } = await import('sharp');
  rmSync(picture, { force: true });
  const deadline = performance.now() + MAX_COMPILING_MS;
  while (performance.now() < deadline) {
    await subject.drawFrame();
    const stats = existsSync(picture) ? await sharp(readFileSync(picture)).removeAlpha().stats() : null;
    if (stats?.channels.some(({ stdev }) => stdev > 0)) return;
  }
  throw new UserError(`the renderer draws nothing on this driver: ${picture} stays blank.`);
}

/** Returns how to stop, and learn how often the file was replaced. */
function countReplacements(path: string): () => number {
  let count = 0;
  const watcher = watch(dirname(path), (event, name) => {
    if (event === 'rename' && name === basename(path)) count++;
  });
  return () => {
    watcher.close();
    return count;
  };
}

export async function webGpuCallsPerFrame(subject: Subject): Promise<number> {
  const before = await askProbe(subject.process, 'countCalls');
  for (let frame = 0; frame < COUNTED_FRAMES; frame++) await subject.drawFrame();
  return ((await askProbe(subject.process, 'read')).webGpuCalls - before.webGpuCalls) / COUNTED_FRAMES;
}

/** The figures of `FRAME_LABELS`. It stops the subject. */
export async function measureFrames(subject: Subject, script?: BenchScene['script']): Promise<Record<string, number>> {
  const { process: child, isProbed } = subject;
  try {
    if (subject.pictureOfEveryFrame) await drawUntilShown(subject, subject.pictureOfEveryFrame);
    await drawFrames(subject, script ? exactly(script.warmUp) : WARM_UP);
    if (isProbed) await askProbe(child, 'watchAllocation');
    const hasProc = process.platform === 'linux';
    const cpuBefore = hasProc ? cpuMsOf(child) : null;
    const endCount = subject.pictureOfEveryFrame ? countReplacements(subject.pictureOfEveryFrame) : null;
    const times = await drawFrames(subject, script ? exactly(script.frames) : MEASURE).catch((error) => {
      endCount?.();
      throw error;
    });
    const figures: Record<string, number> = { frameP50Ms: percentile(times, 0.5), frameP99Ms: percentile(times, 0.99) };
    if (endCount) figures.pictures = endCount() / times.length;
    if (cpuBefore) {
      const { all, rasteriser, frameThread } = cpuMsOf(child);
      figures.cpuMs = (all - cpuBefore.all) / times.length;
      figures.frameThreadCpuMs = (frameThread - cpuBefore.frameThread) / times.length;
      if (rasteriser > 0) figures.ownCpuMs = figures.cpuMs - (rasteriser - cpuBefore.rasteriser) / times.length;
      figures.peakMemoryMb =
        Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1]) / 1024;
    }
    if (isProbed) {
      const { allocatedBytes, majorCollections } = await askProbe(child, 'read');
      Object.assign(figures, { allocatedBytes: allocatedBytes / times.length, majorCollections });
      figures.webGpuCalls = await webGpuCallsPerFrame(subject);
    }
    return figures;
  } finally {
    await subject.stop();
  }
}
