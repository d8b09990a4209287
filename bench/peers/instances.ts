import type { SceneNode } from '../scenes/scene.ts';

/** For each mesh that is drawn, the indices of the nodes that draw it. */
export function instancesByMesh(nodes: readonly SceneNode[]): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  for (const [index, { drawn }] of nodes.entries()) {
    if (!drawn) continue;
    if (!groups.has(drawn.mesh)) groups.set(drawn.mesh, []);
    groups.get(drawn.mesh)?.push(index);
  }
  return groups;
}
