import { avatars } from './avatars.ts';
import { crowd } from './crowd.ts';
import { lights } from './lights.ts';
import { panels } from './panels.ts';
import type { BenchScene } from './scene.ts';
import { stream } from './stream.ts';

export type PeerName = 'three.js, plain' | 'three.js, instanced' | 'Babylon Lite';

const ALL: readonly PeerName[] = ['three.js, plain', 'three.js, instanced', 'Babylon Lite'];

/** Each with the peers that can draw it: instancing by hand suits only a fixed set of rigid, opaque objects. */
export const FRAME_SCENES: Record<string, { create(): BenchScene; peers: readonly PeerName[] }> = {
  crowd: { create: () => crowd(10_000), peers: ALL },
  'crowd-1k': { create: () => crowd(1000), peers: ALL },
  'crowd-100k': { create: () => crowd(100_000), peers: ALL },
  churn: { create: () => crowd(10_000, 100), peers: ['three.js, plain', 'Babylon Lite'] },
  steady: { create: () => ({ ...crowd(10_000), script: { warmUp: 5000, frames: 10_000 } }), peers: [] },
  avatars: { create: avatars, peers: ['three.js, plain'] },
  lights: { create: lights, peers: ['three.js, plain', 'three.js, instanced'] },
  panels: { create: panels, peers: ['three.js, plain'] },
  stream: { create: stream, peers: ['three.js, plain'] },
};
