import type { Program } from '../../bootstrapper/programs.ts';
import { HeadOutputDevice } from '../../interprocess/protocol/index.ts';
import { WireSpace } from '../wire-host/space.ts';
import { WireHost } from '../wire-host/wire-host.ts';
import { probedScript, type Subject } from './measure.ts';

export const PICTURE = { width: 1280, height: 720, fov: 60, near: 0.1, far: 1000 } as const;

/** Uploads a scene's assets and fills its space. Resolves with a function that makes one frame's changes. */
export type WireScene = (host: WireHost, space: WireSpace) => Promise<() => void>;

export interface SubjectOptions {
  /** A value of `ANTINODE_GPU`. */
  readonly gpu: string;
  /** Ours by default. */
  readonly renderer?: Program;
  /** Where to keep a PNG of what is drawn. */
  readonly picture?: string;
  /** Otherwise the picture is saved once a second, and at the end. */
  readonly savesEveryFrame?: boolean;
  readonly size?: { readonly width: number; readonly height: number };
  /** The arguments of `stereo/renderer.ts`, which then draws the frames for its stand-in headset. */
  readonly headsetArgs?: readonly string[];
  /** A config file for our renderer, which otherwise has its defaults. */
  readonly config?: string;
  readonly env?: NodeJS.ProcessEnv;
}

/** A renderer process. Its frame lasts from the host's `FrameSubmitData` to the `FrameStartData` that follows. */
export async function startWireSubject(
  scene: WireScene,
  { gpu, renderer, picture, savesEveryFrame, size = PICTURE, config, headsetArgs, env }: SubjectOptions,
): Promise<Subject> {
  const vrActive = headsetArgs !== undefined;
  const script = vrActive ? 'bench/stereo/renderer.js' : 'renderer/main.js';
  const host = new WireHost({
    command: renderer ? [renderer.command, ...renderer.args] : [process.execPath, ...probedScript(script)],
    args: [
      ...(config ? [] : ['--ignore-config']),
      ...['--headless', '--headless-resolution', `${size.width}x${size.height}`],
      ...(picture ? ['--headless-output', picture] : []),
      ...(savesEveryFrame ? ['--headless-interval-ms', '1'] : []),
      ...(headsetArgs ?? []),
    ],
    env: { ...env, ...(config && { ANTINODE_CONFIG: config }), ANTINODE_GPU: gpu },
    hasIpc: !renderer,
  });
  try {
    await host.initialise(vrActive ? { outputDevice: HeadOutputDevice.SteamVR } : {});
    const space = new WireSpace(host, 0);
    const step = await scene(host, space);
    const submit = async (): Promise<number> => {
      const renderSpaces = [space.takeUpdate()];
      const start = performance.now();
      await host.submit({
        renderSpaces,
        vrActive,
        desktopFOV: PICTURE.fov,
        nearClip: PICTURE.near,
        farClip: PICTURE.far,
      });
      return performance.now() - start;
    };
    await submit();
    const drawFrame = (): Promise<number> => {
      step();
      return submit();
    };
    const pictureOfEveryFrame = savesEveryFrame ? picture : undefined;
    return { process: host.renderer, isProbed: !renderer, pictureOfEveryFrame, drawFrame, stop: () => host.stop() };
  } catch (error) {
    await host.stop();
    throw error;
  }
}
