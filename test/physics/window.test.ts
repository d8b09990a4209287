import sharp from 'sharp';
import { expect, it, onTestFinished } from 'vitest';
import { written } from '../import/models.ts';
import { startApp, until } from '../support/app.ts';
import { startXvfb } from '../support/xvfb.ts';

const [WIDTH, HEIGHT] = [320, 320];

it('an opened picture is selected and dragged with the real mouse', async () => {
  const xvfb = await startXvfb();
  onTestFinished(() => xvfb.stop());
  const red = await sharp({ create: { width: 2, height: 8, channels: 3, background: '#f00' } })
    .png()
    .toBuffer();
  startApp([written('bar.png', red), '--size', `${WIDTH}x${HEIGHT}`], { env: xvfb.env });
  const window = await until(() => xvfb.findWindow('Antinode').catch(() => 0));
  /** The x of each pixel of the middle row that passes the test. */
  const where = async (accepts) => {
    const { width, pixels } = await xvfb.capture(window);
    const row = 3 * width * (HEIGHT / 2);
    return [...Array(width).keys()].filter((x) => accepts(...pixels.subarray(row + 3 * x, row + 3 * x + 3)));
  };
  const bar = () => where((r, g, b) => r > 200 && g < 50 && b < 50);
  const frame = () => where((r, g, b) => r > 200 && g > 100 && b < 100);
  await until(async () => (await xvfb.xdotool('getwindowgeometry', window)).includes(`${WIDTH}x${HEIGHT}`));
  await xvfb.xdotool('windowmove', window, 0, 0, 'windowfocus', window, 'mousemove', 160, 160);
  await until(async () => (await bar()).includes(160));
  expect(await frame()).toEqual([]);

  await xvfb.xdotool('mousedown', 1);
  await until(async () => (await frame()).length > 0);
  await xvfb.xdotool('mousemove', 260, 160);
  await until(async () => (await bar()).includes(260));
  expect(await bar()).not.toContain(160);
});
