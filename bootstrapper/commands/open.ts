import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { UserError } from '../../diagnostics/errors.ts';
import { log } from '../../diagnostics/log.ts';
import { builtInProgram, findRenderer, withArguments } from '../programs.ts';

const DEFAULT_HEADLESS_SIZE = '1280x720';
/** The largest texture that every WebGPU adapter allows. */
const MAX_SIDE = 8192;
const MAX_FRAMES: number = 2 ** 31 - 1;

interface OpenOptions {
  headless?: boolean;
  size?: string;
  frames?: string;
  screenshot?: string;
  empty?: boolean;
  renderer?: string;
}

export function defineOpen(program: Command): void {
  program
    .command('open', { isDefault: true })
    .description('show models and images, or the demo world (the default command)')
    .argument('[FILE...]', 'glTF, GLB or VRM models, or images')
    .option('--headless', 'draw without a window')
    .option('--size <WxH>', 'size of the window or picture, in pixels', parseSize)
    .option('--frames <N>', 'once assets are loaded, run N frames of 1/60 s and exit', parseFrames)
    .option('--screenshot <OUT.png>', 'save a picture of the last frame')
    .option('--empty', 'start without the demo world')
    .option('--renderer <PATH>', 'use another Renderite renderer')
    .action(open);
}

function parseSize(text: string): string {
  const sides = /^(\d+)[x×](\d+)$/i.exec(text)?.slice(1).map(Number);
  if (sides?.every((side) => side >= 1 && side <= MAX_SIDE)) return sides.join('x');
  throw new InvalidArgumentError(`Give a width and a height from 1 to ${MAX_SIDE}, such as 1280x720.`);
}

function parseFrames(text: string): string {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_FRAMES) return String(Number(text));
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_FRAMES}.`);
}

async function open(files: string[], options: OpenOptions): Promise<void> {
  log.open('bootstrapper');
  const { headless, frames, screenshot, empty } = options;
  const missing = files.find((file) => !existsSync(file));
  if (missing !== undefined) throw new UserError(`cannot open ${missing}: no such file. Check the path.`);
  if (screenshot !== undefined) checkWritable(screenshot);
  const renderer = findRenderer(options.renderer);
  if (!headless) await checkDisplay();

  const size = options.size ?? (headless ? DEFAULT_HEADLESS_SIZE : undefined);
  const hostFlags = [
    headless && ['--headless'],
    size && ['--size', size],
    frames && ['--frames', frames],
    screenshot && ['--screenshot', resolve(screenshot)],
    empty && ['--empty'],
  ].flatMap((words) => words || []);
  const rendererFlags = headless && size ? ['--headless', '--headless-resolution', size] : [];
  const paths = files.map((file) => resolve(file));

  const { supervise } = await import('../supervision/supervisor.ts');
  process.exitCode = await supervise({
    host: (prefix) => withArguments(builtInProgram('host/main.js'), ...hostFlags, '-shmprefix', prefix, '--', ...paths),
    renderer: (queueArguments) => withArguments(renderer, ...queueArguments, ...rendererFlags),
  });
}

/** Found out now, and not after the last frame. */
function checkWritable(file: string): void {
  const path = resolve(file);
  const refuse = (cause: string): UserError => new UserError(`cannot write ${path}: ${cause}. Choose another path.`);
  const isFolder = (candidate: string): boolean => existsSync(candidate) && statSync(candidate).isDirectory();
  if (isFolder(path)) throw refuse('it is a folder');
  if (!isFolder(dirname(path))) throw refuse('its folder does not exist');
  try {
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
  } catch {
    throw refuse('it is read-only');
  }
}

/** Asking SDL takes time, so it is left to the renderer where the environment names a display. */
async function checkDisplay(): Promise<void> {
  if (process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY) return;
  const { probeDisplay } = await import('../../renderer/display/probe.ts');
  const { ok, detail, remedy } = probeDisplay();
  if (!ok) throw new UserError(`${detail}. ${remedy}`);
}
