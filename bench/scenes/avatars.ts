import type { WireMesh } from '../wire-host/meshes.ts';
import { type BenchScene, type Changes, litMaterials, nodeAt, sun } from './scene.ts';
import { ACTIVE_SHAPES, addSkeleton, animateSkeletons, BONES, skinnedColumn } from './skeletons.ts';

const [AVATARS, SHAPES] = [50, 50];

/** It has 20,000 vertices, and each blendshape swells a tenth of them. */
function body(): WireMesh {
  const column = skinnedColumn(99, 199, () => 0.25);
  const normals = column.normals as number[];
  return {
    ...column,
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
  const reshaped = Array.from({ length: AVATARS }, (_, avatar) => {
    const position = [((avatar % 10) - 4.5) * 1.8, (Math.floor(avatar / 10) - 2.5) * 2, 0];
    return addSkeleton(nodes, position, { mesh: 0, material: avatar }, SHAPES);
  });
  const moved = reshaped.flatMap((root) => nodes[root].skin?.bones ?? []);
  return {
    description: `${AVATARS} skinned meshes of 20,000 vertices, ${BONES} moving bones and ${SHAPES} blendshapes, ${ACTIVE_SHAPES} in use`,
    meshes: [body()],
    materials: litMaterials(AVATARS),
    nodes,
    camera: nodeAt([0, 0, -10]),
    step(frame): Changes {
      animateSkeletons(nodes, reshaped, frame);
      return { moved, reshaped };
    },
  };
}
