import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import sharp from 'sharp';
import { describe, expect, it, vi } from 'vitest';
import { HeadlessDisplay } from '../../renderer/display/headless-display.ts';
import { ReadbackPresenter } from '../../renderer/display/readback-presenter.ts';
import { scratchFolder } from '../support/files.ts';
import { BLUE, device, GREEN, paint, RED } from './painting.ts';

const HOUR_MS = 3_600_000;

async function readPng(path) {
  const { data, info } = await sharp(path).raw().toBuffer({ resolveWithObject: true });
  const at = (x, y) => [...data.subarray((y * info.width + x) * info.channels).subarray(0, info.channels)];
  return { ...info, at };
}

describe('the headless display', () => {
  it('writes the last picture on closing, upright and opaque, at a width that needs padding', async () => {
    const folder = join(scratchFolder(), 'new földer');
    const outputPath = join(folder, 'out.png');
    const display = new HeadlessDisplay(device, { width: 70, height: 30, outputPath, intervalMs: HOUR_MS });
    paint(display.presenter, GREEN);
    paint(display.presenter, BLUE, RED);
    await display.close();

    const png = await readPng(outputPath);
    expect([png.width, png.height]).toEqual([70, 30]);
    expect([png.at(0, 0), png.at(34, 14)]).toEqual([RED, RED]);
    expect([png.at(35, 14), png.at(34, 15), png.at(69, 29)]).toEqual([BLUE, BLUE, BLUE]);
    expect(readdirSync(folder)).toEqual(['out.png']);
  });

  it('catches up with a frame drawn between intervals, and then leaves the file alone', async () => {
    const outputPath = join(scratchFolder(), 'out.png');
    const display = new HeadlessDisplay(device, { width: 8, height: 8, outputPath, intervalMs: 10 });
    for (const colour of [RED, GREEN]) {
      paint(display.presenter, colour);
      await expect.poll(async () => (await readPng(outputPath)).at(7, 7), { timeout: 60_000 }).toEqual(colour);
    }
    const written = statSync(outputPath).mtimeMs;
    await setTimeout(100);
    await display.close();
    expect(statSync(outputPath).mtimeMs).toBe(written);
  });

  it.each([
    ['no PNG is due', () => join(scratchFolder(), 'out.png')],
    ['there is no output', () => null],
  ])('reads nothing back while %s', async (_, path) => {
    const copies = vi.spyOn(GPUCommandEncoder.prototype, 'copyTextureToBuffer');
    const outputPath = path();
    const display = new HeadlessDisplay(device, { width: 8, height: 8, outputPath, intervalMs: HOUR_MS });
    for (let frame = 0; frame < 5; frame++) paint(display.presenter, RED);
    expect(copies).toHaveBeenCalledTimes(0);
    await display.close();
    expect(copies).toHaveBeenCalledTimes(outputPath ? 1 : 0);
    copies.mockRestore();
  });

  it('writes no file when nothing was drawn', async () => {
    const outputPath = join(scratchFolder(), 'out.png');
    await new HeadlessDisplay(device, { width: 8, height: 8, outputPath, intervalMs: 0 }).close();
    expect(existsSync(outputPath)).toBe(false);
  });

  it('names a file that it cannot write', async () => {
    const notAFolder = join(scratchFolder(), 'file');
    writeFileSync(notAFolder, '');
    const outputPath = join(notAFolder, 'out.png');
    const display = new HeadlessDisplay(device, { width: 8, height: 8, outputPath, intervalMs: HOUR_MS });
    paint(display.presenter, RED);
    await expect(display.close()).rejects.toThrow(`Cannot write the picture ${outputPath}`);
  });

  it('keeps its size, and acknowledges a resolution once', async () => {
    const display = new HeadlessDisplay(device, { width: 20, height: 10, outputPath: null, intervalMs: 0 });
    display.setResolution(800, 600, true);
    expect(display.takeInput().window).toMatchObject({
      windowResolution: { x: 20, y: 10 },
      resolutionSettingsApplied: true,
    });
    expect(display.takeInput().window.resolutionSettingsApplied).toBe(false);
    await display.close();
  });
});

describe('the readback ring', () => {
  function record() {
    const received = [];
    const receive = ({ pixels }) => received.push(pixels[0]);
    const options = { format: 'rgba8unorm', width: 8, height: 8, continuous: true, receive };
    return { received, presenter: new ReadbackPresenter(device, options) };
  }

  it('leaves pictures out when it is full, and still ends on the newest', async () => {
    const { received, presenter } = record();
    for (let frame = 1; frame <= 20; frame++) paint(presenter, [frame, 0, 0]);
    await expect.poll(() => received, { timeout: 60_000 }).toEqual([1, 2, 3, 20]);
    presenter.destroy();
  });

  it('drops a picture that maps after a newer one', async () => {
    const { received, presenter } = record();
    const { mapAsync } = GPUBuffer.prototype;
    const slowMap = vi.spyOn(GPUBuffer.prototype, 'mapAsync').mockImplementationOnce(async function (mode) {
      await mapAsync.call(this, mode);
      while (received.length === 0) await setImmediate();
    });
    paint(presenter, [1, 0, 0]);
    paint(presenter, [2, 0, 0]);
    await presenter.flush();
    slowMap.mockRestore();
    expect(received).toEqual([2]);
    presenter.destroy();
  });
});
