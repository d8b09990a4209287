/** The comparisons that are too close to read from subjects that run one after another. */
import { type BenchOptions, describeGpu, gpuFor, type Report, type Result } from '../report.ts';
import { entrantsFor, failureOf } from './compare.ts';
import { measureInTurns } from './in-turns.ts';

/** A scene on Antinode, over a scene on Antinode or on the subject that is named. */
type Pair = readonly [scene: string, baseScene: string, base?: string];

const PAIRS: readonly Pair[] = [
  ['venue-4x', 'venue'],
  ['party-stereo', 'venue'],
  ['crowd', 'crowd', 'three.js, instanced'],
  ['crowd-100k', 'crowd-100k', 'three.js, instanced'],
];
/** Beside another renderer, these take the place of `PAIRS`. */
const LIGHT_SCENES: readonly string[] = ['crowd-1k', 'crowd', 'crowd-100k', 'churn', 'avatars', 'lights', 'panels'];

export async function measureRatios(options: BenchOptions): Promise<Report> {
  const { rate, renderer } = options;
  const gpu = gpuFor(options);
  const pairs = renderer
    ? LIGHT_SCENES.flatMap((scene) =>
        entrantsFor(scene, gpu, options).flatMap(({ subject, isOurs }): Pair[] =>
          isOurs ? [] : [[scene, scene, subject]],
        ),
      )
    : PAIRS;
  const results: Result[] = [];
  for (const [scene, baseScene, baseName] of pairs) {
    const [ours] = entrantsFor(scene, gpu, options);
    const base = entrantsFor(baseScene, gpu, options).find(({ subject }) => subject === (baseName ?? ours.subject));
    if (!base) continue;
    const starts = [base, ours].map((entrant) => () => entrant.start(undefined));
    const subject = `${scene} over ${baseName ?? baseScene}`;
    try {
      const { cpuMs, ratio } = await measureInTurns(starts, { rate });
      results.push({ subject, figures: { ms: cpuMs[1], baseMs: cpuMs[0], ratio } });
    } catch (error) {
      if (base.isOurs) throw error;
      results.push(failureOf(subject, error));
    }
  }
  return {
    description: `pairs that take turns${rate ? `, at ${rate} Hz` : ''} (${describeGpu(gpu)})`,
    labels: { ms: 'CPU time a frame (ms)', baseMs: 'that of the other (ms)', ratio: 'ratio' },
    results,
  };
}
