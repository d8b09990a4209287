import { sphere } from '../wire-host/shapes.ts';
import { type BenchScene, type Changes, litMaterials, nodeAt, sun } from './scene.ts';

/** Each brings a texture of 4.2 MB and a mesh of 1.4 MB. */
const ARRIVALS = 90;
const FRAMES_BETWEEN = 8;
const WARM_UP = 100;
const SIDE = 1024;
const SPEED = 0.1;

export function stream(): BenchScene {
  const mesh = sphere(160, 120);
  const data = Uint8Array.from({ length: SIDE * SIDE * 4 }, (_, at) =>
    at % 4 === 3 ? 255 : (at >> (2 + 4 * (at % 4))) & 255,
  );
  const camera = nodeAt([0, 0, 0]);
  return {
    description: '500 MB of meshes and textures arrive while the camera moves past them',
    meshes: [sphere(8, 6)],
    materials: litMaterials(1),
    nodes: [
      sun(),
      ...Array.from({ length: 100 }, (_, index) => nodeAt([index, -1.2, 4], { drawn: { mesh: 0, material: 0 } })),
    ],
    camera,
    script: { warmUp: WARM_UP, frames: ARRIVALS * FRAMES_BETWEEN },
    step(frame): Changes {
      camera.position[0] = frame * SPEED;
      // One comes early, so that its shader is compiled before the measuring.
      const arrives = frame === 1 || (frame > WARM_UP && (frame - WARM_UP) % FRAMES_BETWEEN === 1);
      const arrival = { position: [camera.position[0] + 1, 0, 2], mesh, texture: { width: SIDE, height: SIDE, data } };
      return { moved: [], arrival: arrives ? arrival : undefined };
    },
  };
}
