import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { scratchFolder } from './files.ts';

/** Starts a real X server with no window manager, on a free display number. */
export async function startXvfb(width = 640, height = 480) {
  const folder = scratchFolder();
  const screen = ['-screen', '0', `${width}x${height}x24`, '-fbdir', folder, '-nocursor'];
  const server = spawn('Xvfb', ['-displayfd', '3', '-nolisten', 'tcp', '-noreset', ...screen], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
  });
  const exit = once(server, 'exit');
  const [number] = await Promise.race([
    once(server.stdio[3], 'data'),
    exit.then(([code]) => Promise.reject(new Error(`Xvfb ended with ${code} before it was ready`))),
  ]);
  const display = `:${String(number).trim()}`;
  const env = { DISPLAY: display, WAYLAND_DISPLAY: '', SDL_VIDEODRIVER: 'x11' };

  async function xdotool(...words) {
    const options = { env: { ...process.env, ...env, LC_ALL: 'C.UTF-8' }, timeout: 60_000 };
    return (await promisify(execFile)('xdotool', words.map(String), options)).stdout.trim();
  }

  return {
    display,
    /** Sends a process's windows here. */
    env,
    xdotool,

    /** Waits for a visible window whose title matches, and returns its id. */
    findWindow: async (title) =>
      Number(await xdotool('search', '--sync', '--onlyvisible', '--limit', 1, '--name', title)),

    /** What the screen shows in a window's place now: RGB bytes, top row first. */
    async capture(window) {
      const geometry = await xdotool('getwindowgeometry', '--shell', window);
      const [left, top, width, height] = ['X', 'Y', 'WIDTH', 'HEIGHT'].map((name) =>
        Number(geometry.match(new RegExp(`^${name}=(.+)$`, 'm'))[1]),
      );
      // The server keeps its screen in an XWD file: a header, a colour table, then BGRX rows.
      const file = readFileSync(join(folder, 'Xvfb_screen0'));
      const firstRow = file.readUInt32BE(0) + file.readUInt32BE(76) * 12;
      const pixels = Buffer.alloc(width * height * 3);
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          const source = firstRow + (top + y) * file.readUInt32BE(48) + (left + x) * 4;
          pixels.writeUIntBE(file.readUIntLE(source, 3), (y * width + x) * 3, 3);
        }
      }
      const at = (x, y) => [...pixels.subarray((y * width + x) * 3, (y * width + x + 1) * 3)];
      return { left, top, width, height, pixels, at };
    },

    async stop() {
      server.kill();
      await exit;
    },
  };
}
