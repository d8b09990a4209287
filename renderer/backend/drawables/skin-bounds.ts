// Bounds a skinned mesh without skinning it. A vertex ends up between the places to which its bones would each take
// it, so the boxes of the vertices that each bone moves, moved with that bone, hold the whole mesh.
import { mat4 } from 'gl-matrix';
import type { SkinnedMeshRenderer } from '../../scene/kinds/skinned-mesh-renderers.ts';
import { NO_NODE, NODE_WORDS } from '../../scene/transforms.ts';
import { ROW_WORDS } from '../assets/geometry-header.ts';
import { MATRIX_ROWS, type Skin } from '../assets/mesh.ts';
import type { Box } from './box.ts';

const IDENTITY_ROWS: Float32Array = Float32Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0);
/** Doubles, as the translations are large far from the origin, and cancel. */
const worldToRoot: number[] = Array.from(mat4.create());

/** Sets `box`, in the space of the node `root`. Blendshapes may move a vertex by `reach` before its bones do. */
export function boundSkin(box: Box, skin: Skin, renderer: SkinnedMeshRenderer, root: number, reach: number): void {
  const { transforms } = renderer.space;
  const { records } = transforms;
  const { boneCount, boneBoxes, bindPoses } = skin;
  const { bones } = renderer;
  const { corners } = box.clear();
  if (!mat4.invert(worldToRoot, transforms.worldMatrix(root, worldToRoot))) mat4.identity(worldToRoot);
  // An axis needs one row of each product of matrices, and this runs for every moving bone: hence no library calls.
  for (let axis = 0; axis < 3; axis++) {
    const rootX = worldToRoot[axis];
    const rootY = worldToRoot[axis + 4];
    const rootZ = worldToRoot[axis + 8];
    const rootW = worldToRoot[axis + 12];
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (let bone = 0, at = 0; bone < boneCount; bone++, at += 6) {
      if (!(boneBoxes[at] <= boneBoxes[at + 3])) continue;
      // The vertices of a missing bone stay where the mesh has them.
      const isMissing = bone >= bones.length || bones[bone] === NO_NODE;
      const node = (isMissing ? renderer.node : bones[bone]) * NODE_WORDS;
      const x = rootX * records[node] + rootY * records[node + 4] + rootZ * records[node + 8];
      const y = rootX * records[node + 1] + rootY * records[node + 5] + rootZ * records[node + 9];
      const z = rootX * records[node + 2] + rootY * records[node + 6] + rootZ * records[node + 10];
      const poses = isMissing ? IDENTITY_ROWS : bindPoses;
      const pose = isMissing ? 0 : bone * MATRIX_ROWS * ROW_WORDS;
      let center = rootX * records[node + 3] + rootY * records[node + 7] + rootZ * records[node + 11] + rootW;
      center += x * poses[pose + 3] + y * poses[pose + 7] + z * poses[pose + 11];
      let extent = 0;
      for (let column = 0; column < 3; column++) {
        const factor = x * poses[pose + column] + y * poses[pose + column + 4] + z * poses[pose + column + 8];
        const lowest = boneBoxes[at + column];
        const half = (boneBoxes[at + column + 3] - lowest) * 0.5;
        center += factor * (lowest + half);
        extent += Math.abs(factor) * (half + reach);
      }
      if (center - extent < low) low = center - extent;
      if (center + extent > high) high = center + extent;
    }
    corners[axis] = low;
    corners[axis + 3] = high;
  }
}
