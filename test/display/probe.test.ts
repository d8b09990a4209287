import koffi from 'koffi';
import { afterEach, expect, it, vi } from 'vitest';
import { probeDisplay, probeSdl } from '../../renderer/display/probe.ts';
import { startXvfb } from '../support/xvfb.ts';

function useDisplay(display) {
  vi.stubEnv('DISPLAY', display);
  vi.stubEnv('WAYLAND_DISPLAY', undefined);
  vi.stubEnv('SDL_VIDEODRIVER', undefined);
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

it('describes SDL and a display that works', async () => {
  const xvfb = await startXvfb(320, 200);
  useDisplay(xvfb.display);
  const finding = probeDisplay();
  await xvfb.stop();
  expect(finding).toEqual({ ok: true, detail: 'x11, 320x200' });
  expect(probeSdl()).toEqual({ ok: true, detail: expect.stringMatching(/^SDL 2\.\d+\.\d+$/) });
});

it.each([
  [undefined, 'neither DISPLAY nor WAYLAND_DISPLAY is set'],
  ['not a display', 'cannot connect to not a display'],
])('suggests --headless when DISPLAY is %s', (display, cause) => {
  useDisplay(display);
  const remedy = expect.stringContaining('--headless');
  expect(probeDisplay()).toEqual({ ok: false, detail: expect.stringContaining(cause), remedy });
});

it('says what to install when SDL is missing', () => {
  const { load } = koffi;
  vi.spyOn(koffi, 'load').mockImplementation((name) => load(`absent-${name}`));
  expect(probeSdl()).toMatchObject({ ok: false, remedy: expect.stringContaining('libsdl2-2.0-0') });
});
