/** Measures a scene on Antinode and on its peers, one after another. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { findRenderer } from '../../bootstrapper/renderers.ts';
import { softwareDriverVariables } from '../../renderer/backend/gpu/adapter.ts';
import type { PeerOptions } from '../peers/main.ts';
import type { BenchOptions, Report, Result } from '../report.ts';
import { FRAME_SCENES, type PeerName } from '../scenes/index.ts';
import { FRAME_LABELS, measureFrames, nextMessage, probedScript, type Subject } from './measure.ts';
import { onWire } from './on-wire.ts';
import { startWireSubject } from './wire-subject.ts';

/** Small, so that a software rasteriser and the writing of pictures leave something else to measure. */
const RENDERERS_SIZE = { width: 160, height: 90 };
/** Renderide's headless pictures are not multisampled whatever its settings, so neither side is. */
const OUR_EQUAL_CONFIG = 'version = 1\n[rendering]\nmsaa = 1\n';
const EQUAL_SETTINGS = { RENDERIDE_POST_PROCESSING__ENABLED: 'false', RENDERIDE_RENDERING__MSAA: 'off' };
const PACKAGES: Record<PeerName, string> = {
  'three.js, plain': 'three',
  'three.js, instanced': 'three',
  'Babylon Lite': '@babylonjs/lite',
};

type Starter = readonly [subject: string, start: (picture: string | undefined) => Promise<Subject>];

/** A peer times its own frames, so they hold no hop between processes, as ours do. */
async function startPeer(options: PeerOptions, gpu: string): Promise<Subject> {
  const child = spawn(process.execPath, [...probedScript('bench/peers/main.js'), JSON.stringify(options)], {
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

function isInstalled(peer: PeerName): boolean {
  try {
    return Boolean(import.meta.resolve(PACKAGES[peer]));
  } catch {
    process.stderr.write(`${peer} is not installed, so it is left out. A checkout of Antinode has it.\n`);
    return false;
  }
}

function besideEngines(scene: string, gpu: string): Starter[] {
  const { create, peers } = FRAME_SCENES[scene];
  return [
    ['Antinode', (picture) => startWireSubject(onWire(create()), { gpu, picture })],
    ...peers.filter(isInstalled).map((peer): Starter => [peer, (picture) => startPeer({ scene, peer, picture }, gpu)]),
  ];
}

/** Without a window, Renderide draws only when it writes its picture, so both renderers write one for every frame. */
function besideRenderer(scene: string, gpu: string, choice: string, scratch: string): Starter[] {
  const env = { ...EQUAL_SETTINGS, ...(gpu === 'software' && softwareDriverVariables()), RENDERIDE_LOGS_ROOT: scratch };
  const config = join(scratch, 'config.toml');
  writeFileSync(config, OUR_EQUAL_CONFIG);
  return [undefined, findRenderer(choice)].map((renderer) => [
    renderer ? basename(choice) : 'Antinode',
    (picture = join(scratch, renderer ? 'theirs.png' : 'ours.png')) =>
      startWireSubject(onWire(FRAME_SCENES[scene].create()), {
        gpu,
        renderer,
        env,
        config: renderer ? undefined : config,
        picture,
        size: RENDERERS_SIZE,
        savesEveryFrame: true,
      }),
  ]);
}

export async function measureScene(scene: string, { renderer, pictures }: BenchOptions): Promise<Report> {
  const gpu = process.env.ANTINODE_GPU || (renderer || pictures ? 'software' : 'null');
  const { description, script } = FRAME_SCENES[scene].create();
  const scratch = mkdtempSync(join(tmpdir(), 'antinode-bench-'));
  const results: Result[] = [];
  try {
    for (const [subject, start] of renderer
      ? besideRenderer(scene, gpu, renderer, scratch)
      : besideEngines(scene, gpu)) {
      const picture = pictures && resolve(pictures, `${scene} ${subject}.png`);
      results.push({ subject, figures: await measureFrames(await start(picture), script) });
    }
  } finally {
    rmSync(scratch, { recursive: true });
  }
  for (const { figures } of results) figures.relativeTime = figures.frameP50Ms / results[0].figures.frameP50Ms;
  return {
    description: `${description} (ANTINODE_GPU=${gpu})`,
    labels: { ...FRAME_LABELS, relativeTime: "frame p50 over Antinode's" },
    results,
  };
}
