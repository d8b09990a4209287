import { messageOf } from '../../diagnostics/errors.ts';
import { listMonitors } from './monitors.ts';
import { DisplayError, loadSdl, startVideo, versionOf } from './sdl.ts';

export interface Finding {
  ok: boolean;
  detail: string;
  remedy?: string;
}

/** Whether a usable SDL2 is installed. */
export function probeSdl(): Finding {
  return findingOf(() => `SDL ${versionOf(loadSdl())}`);
}

/** Whether a window could be opened. Call it only in a process that has none. */
export function probeDisplay(): Finding {
  return findingOf(() => {
    const sdl = loadSdl();
    const driver = startVideo(sdl);
    const sizes = listMonitors(sdl).map(({ resolution }) => `${resolution.x}x${resolution.y}`);
    sdl.Quit();
    return [driver, ...sizes].join(', ');
  });
}

function findingOf(describe: () => string): Finding {
  try {
    return { ok: true, detail: describe() };
  } catch (error) {
    if (error instanceof DisplayError) return { ok: false, detail: error.detail, remedy: error.remedy };
    return { ok: false, detail: messageOf(error), remedy: 'Reinstall SDL2, or run with --headless.' };
  }
}
