// A process that draws a scene with another engine, one frame for each 'draw' from its parent.
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import sharp from 'sharp';
import { Gpu } from '../../renderer/backend/gpu/gpu.ts';
import { readTexture } from '../../renderer/backend/gpu/readback.ts';
import { PICTURE } from '../frames/wire-subject.ts';
import { FRAME_SCENES, type PeerName } from '../scenes/index.ts';
import type { BenchScene } from '../scenes/scene.ts';
import { type Engine, Page } from './page.ts';

export interface PeerOptions {
  readonly scene: string;
  readonly peer: PeerName;
  /** Where to save the last frame when the parent says 'stop'. */
  readonly picture?: string;
}

const ENGINES: Record<PeerName, () => Promise<Engine>> = {
  'three.js, plain': async () => (await import('./three.ts')).threePlain,
  'three.js, instanced': async () => (await import('./three.ts')).threeInstanced,
  'Babylon Lite': async () => (await import('./babylon.ts')).babylonLite,
};

const options: PeerOptions = JSON.parse(process.argv[2]);
const gpu: Gpu = await Gpu.open();
const page: Page = new Page(gpu.device);
const scene: BenchScene = FRAME_SCENES[options.scene].create();
const draw = await (await ENGINES[options.peer]())(scene, page);
let frame = 0;

async function drawFrame(): Promise<number> {
  const changes = scene.step(++frame);
  const start = performance.now();
  page.beginFrame(start);
  draw(changes);
  await gpu.waitFor(gpu.device.queue.onSubmittedWorkDone());
  return performance.now() - start;
}

process.on('message', async (request: unknown) => {
  if (request === 'draw') process.send?.(await drawFrame());
  if (request !== 'stop') return;
  if (options.picture) {
    mkdirSync(dirname(options.picture), { recursive: true });
    const raw = { width: PICTURE.width, height: PICTURE.height, channels: 4 } as const;
    await sharp(await readTexture(gpu, page.texture, 4), { raw })
      .removeAlpha()
      .png()
      .toFile(options.picture);
  }
  process.exit(0);
});
process.on('disconnect', () => process.exit(1));
process.send?.('ready');
