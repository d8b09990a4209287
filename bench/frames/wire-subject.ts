import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Program } from '../../bootstrapper/programs.ts';
import { HeadOutputDevice } from '../../interprocess/protocol/index.ts';
import { LENS, type Size } from '../scenes/scene.ts';
import { headsetArguments } from '../stereo/headset.ts';
import { WireSpace } from '../wire-host/space.ts';
import { WireHost } from '../wire-host/wire-host.ts';
import { probedScript, type Subject } from './measure.ts';
import { SubjectFolder } from './subject-folder.ts';

export const FULL_SIZE: Size = { width: 1280, height: 720 };
/** A renderer may answer a frame before it has drawn it, and culling by occlusion looks at the frame before. */
const FRAMES_TO_SETTLE = 4;

/** Uploads a scene's assets and fills its space. Resolves with a function that makes a frame's changes; they count from 1. */
export type WireScene = (host: WireHost, space: WireSpace) => Promise<(frame: number) => void>;

export interface SubjectOptions {
  /** One of `DRIVERS`, or a value of `ANTINODE_GPU`. */
  readonly gpu: string;
  /** Ours by default. */
  readonly renderer?: Program;
  /** Where to keep a PNG of what is drawn. */
  readonly picture?: string;
  /** Otherwise the picture is saved once a second, and at the end. */
  readonly savesEveryFrame?: boolean;
  /** Whether the renderer answers the frames that it does not save without drawing them. */
  readonly drawsOnlyPictures?: boolean;
  readonly size?: Size;
  /** Whether our renderer draws for the stand-in headset. The picture is then that of the eyes. */
  readonly isStereo?: boolean;
  /** The text of a config file for Antinode, which otherwise has its defaults. */
  readonly config?: string;
  readonly env?: NodeJS.ProcessEnv;
}

/** What a renderer calls itself. */
export async function identifierOf({ command, args }: Program, gpu: string): Promise<string> {
  const folder = new SubjectFolder(gpu);
  const host = new WireHost({
    command: [command, ...args],
    args: ['--ignore-config', '--headless', '--headless-output', join(folder.path, 'picture.png')],
    env: folder.env,
  });
  try {
    return (await host.initialise()).rendererIdentifier ?? '';
  } finally {
    await host.stop();
    folder.remove();
  }
}

function startHost(options: SubjectOptions, folder: SubjectFolder, picture: string | undefined): WireHost {
  const { renderer, savesEveryFrame, size = FULL_SIZE, config, isStereo, env } = options;
  const script = isStereo ? 'bench/stereo/renderer.js' : 'renderer/main.js';
  const configFile = join(folder.path, 'config.toml');
  if (config) writeFileSync(configFile, config);
  return new WireHost({
    command: renderer ? [renderer.command, ...renderer.args] : [process.execPath, ...probedScript(script)],
    args: [
      ...(config ? [] : ['--ignore-config']),
      ...['--headless', '--headless-resolution', `${size.width}x${size.height}`],
      ...(picture ? [isStereo ? '--eyes-output' : '--headless-output', picture] : []),
      ...(savesEveryFrame ? ['--headless-interval-ms', '1'] : []),
      ...(isStereo ? headsetArguments(options.size?.height) : []),
    ],
    env: { ...folder.env, ANTINODE_CONFIG: configFile, ...env },
    hasIpc: !renderer,
  });
}

/** A renderer process. Its frame lasts from the host's `FrameSubmitData` to the `FrameStartData` that follows. */
export async function startWireSubject(scene: WireScene, options: SubjectOptions): Promise<Subject> {
  const { gpu, renderer, savesEveryFrame, drawsOnlyPictures, isStereo: vrActive = false } = options;
  const folder = new SubjectFolder(gpu);
  const picture = options.picture ?? (savesEveryFrame ? join(folder.path, 'picture.png') : undefined);
  const host = startHost(options, folder, picture);
  const stop = (): Promise<void> => host.stop().finally(() => folder.remove());
  try {
    await host.initialise(vrActive ? { outputDevice: HeadOutputDevice.SteamVR } : {});
    const space = new WireSpace(host, 0);
    const step = await scene(host, space);
    const submit = async (): Promise<number> => {
      const renderSpaces = [space.takeUpdate()];
      const start = performance.now();
      await host.submit({ renderSpaces, vrActive, desktopFOV: LENS.fov, nearClip: LENS.near, farClip: LENS.far });
      return performance.now() - start;
    };
    await submit();
    let frame = 0;
    const drawFrame = (): Promise<number> => {
      step(++frame);
      return submit();
    };
    const rewind = async (): Promise<void> => {
      for (let repeat = 0; repeat < FRAMES_TO_SETTLE; repeat++) {
        step(1);
        await submit();
      }
    };
    return {
      process: host.renderer,
      isProbed: !renderer,
      folder,
      pictureOfEveryFrame: savesEveryFrame ? picture : undefined,
      drawsOnlyPictures,
      drawFrame,
      rewind: options.picture ? rewind : undefined,
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}
