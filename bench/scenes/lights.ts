import { quad, sphere } from '../wire-host/shapes.ts';
import { type BenchScene, type Changes, hue, litMaterials, nodeAt, pitchedDown } from './scene.ts';

const [LIGHTS, OBJECTS, ROW] = [1000, 1000, 40];
const MOVING_EVERY = 10;

export function lights(): BenchScene {
  const onFloor = (index: number, y: number, offset: number): number[] => [
    ((index % ROW) - ROW / 2) * 1.5 + offset,
    y,
    Math.floor(index / ROW) * 1.5 + offset,
  ];
  const nodes = [
    ...Array.from({ length: LIGHTS }, (_, index) =>
      nodeAt(onFloor(index, 0.6, 0.75), { light: { type: 'Point', color: hue(index), range: 2 } }),
    ),
    ...[-12, -4, 4, 12].map((x) =>
      nodeAt([x, 6, 2], {
        rotation: pitchedDown(50),
        light: { type: 'Spot', color: [1, 1, 1], range: 25, castsShadows: true },
      }),
    ),
    nodeAt([0, 0, 18], { rotation: pitchedDown(90), scale: [64, 42, 1], drawn: { mesh: 0, material: 1 } }),
    ...Array.from({ length: OBJECTS }, (_, index) =>
      nodeAt(onFloor(index, 0.5, 0), { drawn: { mesh: 1, material: index % 10 } }),
    ),
  ];
  const moved = [0, nodes.length - OBJECTS].flatMap((first) =>
    Array.from({ length: LIGHTS / MOVING_EVERY }, (_, mover) => first + mover * MOVING_EVERY),
  );
  return {
    description: '1,000 point lights and 4 spots with shadows over 1,000 objects; 100 lights and 100 objects move',
    meshes: [quad(), sphere(8, 6)],
    materials: litMaterials(10),
    nodes,
    camera: nodeAt([0, 7, -12]),
    step(frame): Changes {
      for (const index of moved) nodes[index].position[1] = 0.9 + 0.4 * Math.sin(frame * 0.05 + index);
      return { moved };
    },
  };
}
