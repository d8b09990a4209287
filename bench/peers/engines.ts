import type { Engine } from './page.ts';

/** The other engines, each in the ways that it is used. They are not installed with the app. */
export const PEERS = {
  'three.js, plain': { npmPackage: 'three', load: async () => (await import('./three.ts')).threePlain },
  'three.js, instanced': { npmPackage: 'three', load: async () => (await import('./three.ts')).threeInstanced },
  'Babylon Lite': { npmPackage: '@babylonjs/lite', load: async () => (await import('./babylon.ts')).babylonPlain },
  'Babylon Lite, instanced': {
    npmPackage: '@babylonjs/lite',
    load: async () => (await import('./babylon.ts')).babylonInstanced,
  },
} satisfies Record<string, { npmPackage: string; load(): Promise<Engine> }>;

export type PeerName = keyof typeof PEERS;
