import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, it, onTestFinished } from 'vitest';
import { nextMessage } from '../../bench/frames/measure.ts';
import { onWire } from '../../bench/frames/on-wire.ts';
import { startPeer } from '../../bench/frames/peer-subject.ts';
import { startWireSubject } from '../../bench/frames/wire-subject.ts';
import { FRAME_SCENES } from '../../bench/scenes/index.ts';
import { until } from '../support/app.ts';
import { scratchFolder } from '../support/files.ts';

const size = { width: 256, height: 144 };
/** Enough for the objects to move by about a pixel. */
const FRAMES = 10;

const pixelsOf = (path) => sharp(readFileSync(path)).greyscale().raw().toBuffer();

/** The pixels that differ clearly, as a share of those that show something. */
function difference(first, second) {
  const shown = first.filter((value, at) => value > 0 || second[at] > 0).length;
  return first.filter((value, at) => Math.abs(value - second[at]) > 16).length / Math.max(shown, 1);
}

/** Its pictures of the second frame, and of a later one. */
async function picturesOf(scene, peer) {
  const picture = join(scratchFolder(), 'peer.png');
  const subject = await startPeer({ scene, peer, size, picture }, 'lavapipe');
  onTestFinished(subject.stop);
  const pictures = [];
  for (const frames of [2, FRAMES]) {
    for (let frame = 0; frame < frames; frame++) await subject.drawFrame();
    subject.process.send('save');
    await nextMessage(subject.process);
    pictures.push(await pixelsOf(picture));
  }
  return pictures;
}

it.each([
  ['crowd-1k', 'three.js, plain', 'three.js, instanced', 0.15],
  ['lights', 'three.js, plain', 'three.js, instanced', 0.01],
  ['crowd-1k', 'Babylon Lite', 'Babylon Lite, instanced', 0.15],
])('%s moves in %s, and "%s" shows the same', async (scene, plainPeer, instancedPeer, leastChange) => {
  const [plain, instanced] = [await picturesOf(scene, plainPeer), await picturesOf(scene, instancedPeer)];
  expect(difference(...plain)).toBeGreaterThan(leastChange);
  expect(difference(...instanced)).toBeGreaterThan(leastChange);
  expect(difference(plain[1], instanced[1])).toBeLessThan(leastChange / 5);
});

it('crowd-1k moves in Antinode', async () => {
  const picture = join(scratchFolder(), 'ours.png');
  const scene = onWire(FRAME_SCENES['crowd-1k'].create());
  const subject = await startWireSubject(scene, { gpu: 'lavapipe', size, picture, savesEveryFrame: true });
  onTestFinished(subject.stop);
  const next = async () => {
    await subject.drawFrame();
    return existsSync(picture) ? pixelsOf(picture) : Buffer.alloc(0);
  };
  // The crowd has one pipeline, so it appears all at once.
  await until(async () => (await next()).some((value) => value > 0));
  const first = await next();
  await until(async () => difference(first, await next()) > 0.15);
  expect(subject.folder.firstComplaint()).toBeUndefined();
});
