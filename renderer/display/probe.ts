import { type Finding, findingOf } from '../finding.ts';
import { listMonitors } from './monitors.ts';
import { loadSdl, startVideo, versionOf } from './sdl.ts';

const REMEDY = 'Reinstall SDL2, or run with --headless.';

/** Whether a usable SDL2 is installed. */
export function probeSdl(): Finding {
  return findingOf(() => `SDL ${versionOf(loadSdl())}`, REMEDY);
}

/** Whether a window could be opened. Call it only in a process that has none. */
export function probeDisplay(): Finding {
  return findingOf(() => {
    const sdl = loadSdl();
    const driver = startVideo(sdl);
    const sizes = listMonitors(sdl).map(({ resolution }) => `${resolution.x}x${resolution.y}`);
    sdl.Quit();
    return [driver, ...sizes].join(', ');
  }, REMEDY);
}
