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
  const windowWithTiles = (turns) =>
    until(async () => {
      const window = await xvfb.findWindow('Antinode');
      const { width, height, pixels } = await xvfb.capture(window);
      const isShown =
        width === 48 && (await tilesOf(pixels, { raw: { width, height, channels: 3 } })) === tilesAfter(turns);
      return isShown && window;
    });
  /** The keys are held until they have had their effect, since a slow frame could miss a tap. */
  const pressUntil = async (window, news) => {
    await xvfb.xdotool('windowfocus', window, 'keydown', 'ctrl+F9');
    await until(() => news.test(app.log('bootstrapper')));
    await xvfb.xdotool('keyup', 'ctrl+F9');
  };

  await pressUntil(await windowWithTiles(0), /started the renderer[\s\S]*started the renderer/);
  await until(() => app.output.stderr.includes('recording to'));
  // A new X window keeps the pixels of the one that it replaced, so only other colours prove that it has drawn.
  process.kill(Number(/started the host as process (\d+)/.exec(app.log('bootstrapper'))[1]), 'SIGUSR2');
  await pressUntil(await windowWithTiles(1), /saved .*\.capture/);
  app.child.kill();

  const [capture] = readdirSync(cwd);
  expect((await runApp(['replay', capture, '--screenshot', 'out.png'], { cwd })).code).toBe(0);
  expect(await tilesOf(join(cwd, 'out.png'))).toBe(tilesAfter(1));
});
