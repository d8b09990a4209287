// A stand-in for an avatar: a column on a chain of bones, which sways while a few of its blendshapes change.
import { mat4 } from 'gl-matrix';
import type { WireMesh } from '../wire-host/meshes.ts';
import { sphere } from '../wire-host/shapes.ts';
import { nodeAt, type SceneNode, turn } from './scene.ts';

export const BONES = 60;
/** As on a talking face, a few shapes are in use at a time. */
export const ACTIVE_SHAPES = 8;
const HEIGHT = 1.8;
const BONE_LENGTH: number = HEIGHT / BONES;

/** A stretched sphere, whose width `radiusAt` scales from 0 at the bottom to 1 at the top. */
export function skinnedColumn(segments: number, rings: number, radiusAt: (up: number) => number): WireMesh {
  const shape = sphere(segments, rings);
  const normals = shape.normals as number[];
  const positions = normals.map((value, at) => {
    const up = (normals[at - (at % 3) + 1] + 1) / 2;
    return at % 3 === 1 ? up * HEIGHT : value * radiusAt(up);
  });
  return {
    ...shape,
    positions,
    weights: Array.from({ length: positions.length / 3 }, (_, vertex) => {
      const along = Math.min(positions[vertex * 3 + 1] / BONE_LENGTH, BONES - 1.001);
      const [bone, share] = [Math.floor(along), along % 1];
      const pairs: [number, number][] = [
        [bone, 1 - share],
        [bone + 1, share],
      ];
      return pairs.sort((a, b) => b[1] - a[1]);
    }),
    bindPoses: Array.from({ length: BONES }, (_, bone) =>
      mat4.fromTranslation(mat4.create(), [0, -bone * BONE_LENGTH, 0]),
    ),
  };
}

/** Adds a skin's node and its bones, and returns the index of the first. */
export function addSkeleton(
  nodes: SceneNode[],
  position: number[],
  drawn: SceneNode['drawn'],
  shapeCount: number,
): number {
  const root = nodes.length;
  const bones = Array.from({ length: BONES }, (_, bone) => root + 1 + bone);
  nodes.push(nodeAt(position, { drawn, skin: { bones, weights: new Array(shapeCount).fill(0) } }));
  for (const bone of bones) nodes.push(nodeAt([0, bone === root + 1 ? 0 : BONE_LENGTH, 0], { parent: bone - 1 }));
  return root;
}

export function animateSkeletons(nodes: readonly SceneNode[], roots: readonly number[], frame: number): void {
  for (const root of roots) {
    const { bones = [], weights = [] } = nodes[root].skin ?? {};
    for (const bone of bones) turn(nodes[bone], 2, 0.04 * Math.sin(frame * 0.05 + bone * 0.1));
    for (let shape = 0; shape < weights.length; shape++) {
      const phase = (shape + root + frame * 0.02) % weights.length;
      weights[shape] = phase < ACTIVE_SHAPES ? Math.sin((phase / ACTIVE_SHAPES) * Math.PI) : 0;
    }
  }
}
