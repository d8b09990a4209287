/** Measures two subjects in short turns, so that whatever else the machine does weighs on both alike. */
import { UserError } from '../../diagnostics/errors.ts';
import { percentile } from '../../diagnostics/percentile.ts';
import { cpuMsOf, drawFrames, type Subject, webGpuCallsPerFrame } from './measure.ts';

const TURN = { ms: 200, minFrames: 5 };
const [WARM_UP_ROUNDS, ROUNDS] = [20, 21];

export interface PairFigures {
  /** The medians of the first subject's turns, and of the second's. */
  readonly cpuMs: readonly number[];
  /** The second's CPU time over the first's: the median of the rounds. */
  readonly ratio: number;
  /** Only with `countsCalls`. */
  readonly webGpuCalls: readonly number[];
}

async function cpuMsPerFrame(subject: Subject, rate?: number): Promise<number> {
  const total = (): number => cpuMsOf(subject.process).all - (subject.sceneCpuMs?.() ?? 0);
  const before = total();
  const { length } = await drawFrames(subject, TURN, rate);
  return (total() - before) / length;
}

export async function measureInTurns(
  starts: readonly (() => Promise<Subject>)[],
  { rate, countsCalls }: { rate?: number; countsCalls?: boolean },
): Promise<PairFigures> {
  if (process.platform !== 'linux') throw new UserError('This scene reads CPU time from /proc, so it needs Linux.');
  const subjects: Subject[] = [];
  try {
    for (const start of starts) subjects.push(await start());
    const [first, second] = subjects;
    if (subjects.some(({ drawsOnlyPictures }) => drawsOnlyPictures))
      throw new UserError('a renderer that draws only to write pictures cannot take turns');
    const rounds: number[][] = [];
    for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      // The warm-up is not paced, since it is frames and not time that get code optimised.
      const pace = round < 0 ? undefined : rate;
      const times = [await cpuMsPerFrame(first, pace), await cpuMsPerFrame(second, pace)];
      if (round >= 0) rounds.push(times);
    }
    const complaint = first.folder.firstComplaint() ?? second.folder.firstComplaint();
    if (complaint) throw new UserError(`A subject did not draw the whole scene: ${complaint}`);
    const median = (of: (times: number[]) => number): number => percentile(rounds.map(of), 0.5);
    return {
      cpuMs: [median(([ms]) => ms), median(([, ms]) => ms)],
      ratio: median(([firstMs, secondMs]) => secondMs / firstMs),
      webGpuCalls: countsCalls ? [await webGpuCallsPerFrame(first), await webGpuCallsPerFrame(second)] : [],
    };
  } finally {
    for (const subject of subjects) await subject.stop();
  }
}
