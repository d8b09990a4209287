import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runApp, startApp, until } from '../support/app.ts';
import { scratchFolder } from '../support/files.ts';
import { startXvfb } from '../support/xvfb.ts';
import { TILES, tilesAfter, tilesOf } from './live.ts';

test('Ctrl+F9 records a run that had no relay, and the new window keeps the size', async () => {
  const xvfb = await startXvfb(1280, 720);
  onTestFinished(xvfb.stop);
  const cwd = scratchFolder();
  const app = startApp([TILES, '--size', '48x16', '--watchdog', '0'], { cwd, env: xvfb.env });
  const windowWithTiles = () =>
    until(async () => {
      const window = await xvfb.findWindow('Antinode');
      const { width, at } = await xvfb.capture(window);
      return width === 48 && at(8, 8)[0] - at(8, 8)[1] > 240 && window;
    });
  /** The keys are held until they have had their effect, since a slow frame could miss a tap. */
  const pressUntil = async (news) => {
    await xvfb.xdotool('windowfocus', await windowWithTiles(), 'keydown', 'ctrl+F9');
    await until(() => news.test(app.log('bootstrapper')));
    await xvfb.xdotool('keyup', 'ctrl+F9');
  };

  const firstWindow = await windowWithTiles();
  await pressUntil(/started the renderer[\s\S]*started the renderer/);
  await until(() => app.output.stderr.includes('recording to'));
  // The first window shows the tiles until it goes, but only the second one's frames are recorded.
  await until(async () => (await windowWithTiles()) !== firstWindow);
  await pressUntil(/saved .*\.capture/);
  app.child.kill();

  const [capture] = readdirSync(cwd);
  expect((await runApp(['replay', capture, '--screenshot', 'out.png'], { cwd })).code).toBe(0);
  expect(await tilesOf(join(cwd, 'out.png'))).toBe(tilesAfter(0));
});
