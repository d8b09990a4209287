import { expect, test } from 'vitest';
import { FRAME_SCENES } from '../../bench/scenes/index.ts';

test.each([
  ['venue', 1],
  ['venue-4x', 4],
])('%s shares no mesh between objects, and no texture between materials', (name, scale) => {
  const { nodes, materials } = FRAME_SCENES[name].create();
  const meshes = nodes.flatMap(({ drawn }) => drawn?.mesh ?? []);
  // The last of each is the mirror's.
  expect([meshes.length, new Set(meshes).size, materials.length]).toEqual([
    5000 * scale + 1,
    meshes.length,
    2000 * scale + 1,
  ]);
  expect(new Set(materials.flatMap(({ textures = {} }) => Object.values(textures))).size).toBe(4000 * scale);
  expect(materials.filter(({ renderQueue }) => renderQueue === 3000)).toHaveLength(200 * scale);
  expect(nodes.filter(({ light }) => light?.castsShadows)).toHaveLength(5);
});

test("a guest's blendshapes are dense on the wire, and each moves a small part of it", () => {
  const { largeMeshes } = FRAME_SCENES.party.create();
  const { positions, blendshapes } = largeMeshes[0]();
  expect([largeMeshes.length, positions.length / 3, blendshapes.length]).toEqual([30, 50_000, 300]);
  for (const shape of blendshapes.slice(0, 10)) {
    expect(shape.positions).toHaveLength(positions.length);
    const share = shape.positions.filter((offset) => offset !== 0).length / positions.length;
    expect(share).toSatisfy((value) => value > 0.002 && value < 0.05);
  }
});
