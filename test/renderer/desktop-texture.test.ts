import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { make, packedTexture, TextureAssetType } from '../../interprocess/protocol/index.ts';
import { expectColor, fromSrgb, Studio } from '../support/studio.ts';
import { paintScreen } from '../support/x11-client.ts';
import { startXvfb } from '../support/xvfb.ts';
import { showTexture } from './texture-commands.ts';

const PATIENCE = { timeout: 60_000 };
let xvfb;

beforeAll(async () => {
  xvfb = await startXvfb(320, 200);
});
afterAll(() => xvfb.stop());

async function start(env) {
  const studio = await new Studio().start({ env });
  onTestFinished(() => studio.host.stop());
  return studio;
}

async function choose({ host }, displayIndex) {
  host.send(make.SetDesktopTextureProperties({ assetId: 5, displayIndex }));
  return (await host.reply('DesktopTexturePropertiesUpdate', ({ assetId }) => assetId === 5)).size;
}

test('a desktop texture shows the X screen upright, follows it, and outlives the server', async () => {
  const studio = await start(xvfb.env);
  const expectAt = (x, y, color) =>
    vi.waitFor(async () => expectColor((await studio.photo()).at(x, y), color), PATIENCE);
  await paintScreen(xvfb.display, 0xff8000, 0, 0, 160, 100);
  expect(await choose(studio, 0)).toEqual({ x: 320, y: 200 });
  await showTexture(studio, { texture: packedTexture.pack(TextureAssetType.Desktop, 5) });
  const picture = await studio.photo();
  expectColor(picture.at(-0.5, 0.5), [1, fromSrgb(128 / 255), 0, 1]);
  expectColor(picture.at(-0.5, -0.5), [0, 0, 0, 1]);
  await paintScreen(xvfb.display, 0x0000ff, 160, 100, 160, 100);
  await expectAt(0.5, -0.5, [0, 0, 1, 1]);

  expect(await choose(studio, 7)).toEqual({ x: 0, y: 0 });
  await expectAt(0.5, -0.5, [1, 1, 1, 1]);
  await choose(studio, 0);
  studio.host.send(make.UnloadDesktopTexture({ assetId: 5 }));
  await expectAt(0.5, -0.5, [1, 1, 1, 1]);
  await choose(studio, 0);
  expect(studio.takeComplaints()).toEqual([]);

  await xvfb.stop();
  expect((await studio.host.reply('DesktopTexturePropertiesUpdate')).size).toEqual({ x: 0, y: 0 });
  await expectAt(0.5, -0.5, [1, 1, 1, 1]);
  expect(studio.takeComplaints()).toEqual([expect.stringContaining('desktop textures stay empty')]);
});

test('without X11 it is answered with no size, and the log says why', async () => {
  const studio = await start({ DISPLAY: '' });
  expect(await choose(studio, 0)).toEqual({ x: 0, y: 0 });
  expect(studio.takeComplaints()).toEqual([expect.stringContaining('only an X11 screen')]);
});
