import { mat4 } from 'gl-matrix';
import type { WireMesh } from '../wire-host/meshes.ts';
import { sphere } from '../wire-host/shapes.ts';
import { type BenchScene, type Changes, litMaterials, nodeAt, sun, turn } from './scene.ts';

const [AVATARS, BONES, SHAPES] = [50, 60, 50];
const HEIGHT = 1.8;
const BONE_LENGTH: number = HEIGHT / BONES;
/** As on a talking face, a few shapes are in use at a time. */
const ACTIVE_SHAPES = 8;

/** A column of 20,000 vertices on a chain of bones. Each blendshape swells a tenth of it. */
function body(): WireMesh {
  const shape = sphere(99, 199);
  const normals = shape.normals as number[];
  const positions = normals.map((value, at) => (at % 3 === 1 ? ((value + 1) / 2) * HEIGHT : value * 0.25));
  const vertexCount = positions.length / 3;
  return {
    ...shape,
    positions,
    weights: Array.from({ length: vertexCount }, (_, vertex) => {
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
    blendshapes: Array.from({ length: SHAPES }, (_, index) => ({
      positions: Float32Array.from(normals, (value, at) => {
        const distance = Math.abs(at / normals.length - (index + 0.5) / SHAPES) * 20;
        return value * 0.02 * Math.max(0, 1 - distance);
      }),
    })),
  };
}

export function avatars(): BenchScene {
  const nodes = [sun()];
  const [moved, reshaped]: number[][] = [[], []];
  for (let avatar = 0; avatar < AVATARS; avatar++) {
    const root = nodes.length;
    const bones = Array.from({ length: BONES }, (_, bone) => root + 1 + bone);
    const position = [((avatar % 10) - 4.5) * 1.8, (Math.floor(avatar / 10) - 2.5) * 2, 0];
    nodes.push(
      nodeAt(position, { drawn: { mesh: 0, material: avatar }, skin: { bones, weights: new Array(SHAPES).fill(0) } }),
    );
    for (const bone of bones) nodes.push(nodeAt([0, bone === root + 1 ? 0 : BONE_LENGTH, 0], { parent: bone - 1 }));
    moved.push(...bones);
    reshaped.push(root);
  }
  return {
    description: `${AVATARS} skinned meshes of 20,000 vertices, ${BONES} moving bones and ${SHAPES} blendshapes, ${ACTIVE_SHAPES} in use`,
    meshes: [body()],
    materials: litMaterials(AVATARS),
    nodes,
    camera: [0, 0, -10],
    step(frame): Changes {
      for (const index of moved) turn(nodes[index], 2, 0.04 * Math.sin(frame * 0.05 + index * 0.1));
      for (const index of reshaped) {
        const weights = nodes[index].skin?.weights ?? [];
        for (let shape = 0; shape < SHAPES; shape++) {
          const phase = (shape + index + frame * 0.02) % SHAPES;
          weights[shape] = phase < ACTIVE_SHAPES ? Math.sin((phase / ACTIVE_SHAPES) * Math.PI) : 0;
        }
      }
      return { moved, reshaped };
    },
  };
}
