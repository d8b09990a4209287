/** A benchmark scene as plain data, so that every subject draws the same. Space is left-handed, with +Z forward. */
import { ColorProfile } from '../../interprocess/protocol/index.ts';
import type { WireMesh } from '../wire-host/meshes.ts';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Four bytes a texel, in sRGB unless `profile` says otherwise. */
export interface SceneTexture extends Size {
  readonly data: Uint8Array;
  readonly profile?: number;
}

export interface SceneLight {
  readonly type: 'Directional' | 'Point' | 'Spot';
  readonly color: readonly number[];
  readonly range: number;
  readonly castsShadows?: boolean;
}

export interface SceneNode {
  readonly position: number[];
  readonly rotation: number[];
  readonly scale?: readonly number[];
  readonly parent?: number;
  readonly drawn?: {
    readonly mesh: number;
    readonly material: number;
    /** For the submeshes after the first. */
    readonly moreMaterials?: readonly number[];
    readonly order?: number;
  };
  /** The nodes that are its mesh's bones, and the weights of its blendshapes. */
  readonly skin?: { readonly bones: readonly number[]; readonly weights: number[] };
  readonly light?: SceneLight;
}

/** Colours are sRGB. With `stencil` it is unlit and blended, and either marks its area, draws only there, or unmarks it. */
export interface SceneMaterial {
  readonly color: readonly number[];
  readonly smoothness?: number;
  readonly stencil?: 'mark' | 'inside' | 'unmark';
  /** An official shader in place of plain PBS. Only Renderite renderers can draw this and what follows. */
  readonly shader?: { readonly name: string; readonly keywords: readonly string[] };
  /** By the shader's property. Each object becomes one asset. */
  readonly textures?: Readonly<Record<string, SceneTexture>>;
  readonly renderQueue?: number;
  /** Whether it shows the scene mirrored in its node's XY plane. */
  readonly isMirror?: boolean;
}

/** An object that brings its own assets, and shows when they are loaded. */
export interface Arrival {
  readonly position: number[];
  readonly mesh: WireMesh;
  readonly texture: SceneTexture;
}

/** To be applied in this order. Removing moves the last node into the gap, as in the protocol. */
export interface Changes {
  readonly removed?: readonly number[];
  readonly added?: readonly SceneNode[];
  readonly moved: readonly number[];
  /** Skins whose weights have changed. */
  readonly reshaped?: readonly number[];
  readonly arrival?: Arrival;
}

export interface BenchScene {
  readonly description: string;
  readonly meshes: readonly WireMesh[];
  /** Numbered after `meshes`. Each is made only when it is sent, since together they would take gigabytes. */
  readonly largeMeshes?: readonly (() => WireMesh)[];
  readonly materials: readonly SceneMaterial[];
  /** Where nodes are removed, those that draw nothing must come first. */
  readonly nodes: SceneNode[];
  /** A step may move it. It looks along its +Z. */
  readonly camera: SceneNode;
  /** For a scene with an end: how many frames precede its events, and how many they take. */
  readonly script?: { readonly warmUp: number; readonly frames: number };
  /** Frames count from 1. */
  step(frame: number): Changes;
}

export const LENS = { fov: 60, near: 0.1, far: 1000 } as const;
export const AMBIENT = 0.1;
export const SPOT_DEGREES = 70;

export const nodeAt = (position: number[], rest: Partial<SceneNode> = {}): SceneNode => ({
  position,
  rotation: [0, 0, 0, 1],
  ...rest,
});

export const pitchedDown = (degrees: number): number[] => [
  Math.sin((degrees * Math.PI) / 360),
  0,
  0,
  Math.cos((degrees * Math.PI) / 360),
];

export const sun = ({ pitch = 40, castsShadows = false } = {}): SceneNode =>
  nodeAt([0, 0, 0], {
    rotation: pitchedDown(pitch),
    light: { type: 'Directional', color: [1, 1, 1], range: 0, castsShadows },
  });

export const hue = (index: number): number[] => [0, 2, 4].map((phase) => 0.6 + 0.35 * Math.sin(index + phase));

export const litMaterials = (length: number): SceneMaterial[] =>
  Array.from({ length }, (_, index) => ({ color: hue(index), smoothness: (index % 7) / 10 }));

export function turn({ rotation }: SceneNode, axis: number, radians: number): void {
  rotation[axis] = Math.sin(radians / 2);
  rotation[3] = Math.cos(radians / 2);
}

/** A square with columns of two colours in turn. */
export function stripes(
  side: number,
  even: number[],
  odd: number[],
  profile: 'sRGB' | 'linear' = 'sRGB',
): SceneTexture {
  const data = Uint8Array.from({ length: side * side * 4 }, (_, at) => 255 * ((at & 4 ? odd : even)[at % 4] ?? 1));
  return { width: side, height: side, data, profile: profile === 'sRGB' ? ColorProfile.sRGB : ColorProfile.Linear };
}

/** The same numbers from 0 to 1 in every run, by Lehmer's generator. */
export function randomFrom(seed: number): () => number {
  const MODULUS = 2 ** 31 - 1;
  let state = seed;
  return () => {
    state = (state * 48_271) % MODULUS;
    return state / MODULUS;
  };
}
