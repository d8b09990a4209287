import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { FRAME_LABELS, measureFrames, nextMessage, probedScript, type Subject } from '../frames/measure.ts';
import { type SubjectOptions, startWireSubject } from '../frames/wire-subject.ts';
import type { Report, Result } from '../report.ts';
import type { CrowdOptions } from './crowd.ts';
import type { ThreePeerOptions } from './three-peer.ts';
import { wireCrowd } from './wire-crowd.ts';

/** three.js times its own frames, so they hold no hop between processes, as ours do. */
export async function startThree(crowd: ThreePeerOptions, { gpu, picture }: SubjectOptions): Promise<Subject> {
  const args = [...probedScript('bench/crowd/three-peer.js'), JSON.stringify({ ...crowd, picture })];
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ANTINODE_GPU: gpu },
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const exited = once(child, 'exit');
  await nextMessage(child);
  return {
    process: child,
    isProbed: true,
    drawFrame: () => {
      child.send('draw');
      return nextMessage(child);
    },
    stop: async () => {
      if (child.connected) child.send('stop');
      await exited;
    },
  };
}

function hasThree(): Promise<boolean> {
  return import('three/webgpu').then(
    () => true,
    () => false,
  );
}

export async function measureCrowd(crowd: CrowdOptions): Promise<Report> {
  const options: SubjectOptions = { gpu: process.env.ANTINODE_GPU || 'null' };
  const subjects: [string, () => Promise<Subject>][] = [
    ['Antinode', () => startWireSubject(wireCrowd(crowd), options)],
  ];
  if (await hasThree()) {
    subjects.push(['three.js, plain', () => startThree({ ...crowd, style: 'plain' }, options)]);
    if (crowd.churn === 0) {
      subjects.push(['three.js, instanced', () => startThree({ ...crowd, style: 'instanced' }, options)]);
    }
  } else {
    process.stderr.write('three.js is not installed, so it is left out. A checkout of Antinode has it.\n');
  }
  const results: Result[] = [];
  for (const [subject, start] of subjects) results.push({ subject, figures: await measureFrames(await start()) });
  for (const { figures } of results) figures.relativeTime = figures.frameP50Ms / results[0].figures.frameP50Ms;
  const churn = crowd.churn > 0 ? `, ${crowd.churn} replaced` : '';
  return {
    description: `${crowd.count.toLocaleString('en')} lit objects, 1,000 moving${churn} each frame (ANTINODE_GPU=${options.gpu})`,
    labels: { ...FRAME_LABELS, relativeTime: "frame p50 over Antinode's" },
    results,
  };
}
