import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { PeerFrame, PeerOptions } from '../peers/main.ts';
import { nextMessage, probedScript, type Subject } from './measure.ts';
import { SubjectFolder } from './subject-folder.ts';

/** Another engine's process. It times its own frames, so they hold no hop between processes, as a renderer's do. */
export async function startPeer(options: PeerOptions, gpu: string): Promise<Subject> {
  const folder = new SubjectFolder(gpu);
  const child = spawn(process.execPath, [...probedScript('bench/peers/main.js'), JSON.stringify(options)], {
    env: { ...process.env, ...folder.env },
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const exited = once(child, 'exit').finally(() => folder.remove());
  await nextMessage(child);
  let sceneCpuMs = 0;
  return {
    process: child,
    isProbed: true,
    folder,
    sceneCpuMs: () => sceneCpuMs,
    drawFrame: async () => {
      child.send('draw');
      const { frameMs, sceneMs } = await nextMessage<PeerFrame>(child);
      sceneCpuMs += sceneMs;
      return frameMs;
    },
    stop: async () => {
      if (child.connected) child.send('stop');
      await exited;
    },
  };
}
