import { sphere } from '../wire-host/shapes.ts';
import { type BenchScene, type Changes, litMaterials, nodeAt, type SceneNode, sun, turn } from './scene.ts';

const MESH_COUNT = 20;
const MATERIAL_COUNT = 50;
/** With 20 meshes, this makes 700 pairs of mesh and material. */
const MATERIALS_PER_MESH = 35;
const MOVING_COUNT = 1000;
const SPACING = 1.5;

/** `churn` objects are removed, and as many added, each frame. */
export function crowd(count: number, churn = 0): BenchScene {
  const side = Math.ceil(Math.cbrt(count));
  const centered = (cell: number): number => ((Math.floor(cell) % side) - (side - 1) / 2) * SPACING;
  const members = Array.from({ length: count }, (_, index) => {
    const mesh = index % MESH_COUNT;
    const material = (mesh + (Math.floor(index / MESH_COUNT) % MATERIALS_PER_MESH)) % MATERIAL_COUNT;
    return nodeAt([centered(index), centered(index / side), centered(index / side / side)], {
      drawn: { mesh, material },
    });
  });
  const nodes = [sun(), ...members];
  const movers = Math.min(count, MOVING_COUNT);
  const moved = Array.from({ length: movers }, (_, mover) => 1 + mover * Math.floor(count / movers));
  return {
    description: `${count.toLocaleString('en')} lit objects, 1,000 moving${churn > 0 ? `, ${churn} replaced` : ''} each frame`,
    meshes: Array.from({ length: MESH_COUNT }, (_, index) => sphere(4 + (index % 5), 3 + Math.floor(index / 5))),
    materials: litMaterials(MATERIAL_COUNT),
    nodes,
    camera: nodeAt([0, 0, -1.5 * side * SPACING]),
    step(frame): Changes {
      const removed: number[] = [];
      const added: SceneNode[] = [];
      while (removed.length < churn) {
        const index = 1 + ((frame * 7919 + removed.length * 104_729) % (nodes.length - 1));
        removed.push(index);
        added.push(nodes[index]);
        nodes[index] = nodes[nodes.length - 1];
        nodes.pop();
      }
      nodes.push(...added);
      for (const index of moved) {
        nodes[index].position[1] += 0.01 * Math.cos(frame * 0.05 + index);
        turn(nodes[index], 1, frame * 0.05 + index);
      }
      return { removed, added, moved };
    },
  };
}
