import { quad } from '../wire-host/shapes.ts';
import { type BenchScene, type Changes, hue, nodeAt, type SceneMaterial } from './scene.ts';

const [PANELS, ITEMS, ROW, TINTS] = [250, 18, 20, 12];
const MOVING_EVERY = 10;

/** Each panel marks its area, draws items that would overflow it, and unmarks it: 20 draws in a fixed order. */
export function panels(): BenchScene {
  const materials: SceneMaterial[] = [
    { color: [0.2, 0.2, 0.25, 0.9], stencil: 'mark' },
    { color: [0, 0, 0, 0.1], stencil: 'unmark' },
    ...Array.from({ length: TINTS }, (_, index): SceneMaterial => ({ color: [...hue(index), 0.7], stencil: 'inside' })),
  ];
  const nodes = Array.from({ length: PANELS }, (_, panel) =>
    nodeAt([((panel % ROW) - 9.5) * 1.2, (Math.floor(panel / ROW) - 6) * 1.1, (panel % 7) * 0.1]),
  );
  for (let parent = 0; parent < PANELS; parent++) {
    const draw = (material: number, position: number[], scale?: number[]): number =>
      nodes.push(nodeAt(position, { parent, scale, drawn: { mesh: 0, material, order: nodes.length } }));
    draw(0, [0, 0, 0]);
    for (let item = 0; item < ITEMS; item++) {
      draw(
        2 + ((parent + item) % TINTS),
        [((item % 3) - 1) * 0.4, (Math.floor(item / 3) - 2.5) * 0.25, 0],
        [0.35, 0.2, 1],
      );
    }
    draw(1, [0, 0, 0]);
  }
  const moved = Array.from({ length: PANELS / MOVING_EVERY }, (_, mover) => mover * MOVING_EVERY);
  const camera = nodeAt([0, 0, -13]);
  return {
    description: `5,000 ordered, blended draws in ${PANELS} panels with stencil masks; the camera and ${moved.length} panels move`,
    meshes: [quad()],
    materials,
    nodes,
    camera,
    step(frame): Changes {
      camera.position[0] = 0.3 * Math.sin(frame * 0.02);
      for (const index of moved) nodes[index].position[2] = 0.5 * Math.sin(frame * 0.05 + index);
      return { moved };
    },
  };
}
