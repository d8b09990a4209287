import { expect, test } from 'vitest';
import { packMesh, uploadPackedMesh } from '../../bench/wire-host/meshes.ts';
import { BillboardRenderBufferStateRow, MeshUploadHintFlag, make } from '../../interprocess/protocol/index.ts';
import { uploadPoints } from '../renderer/particle-buffers.ts';
import { placeSplats, uploadRaw } from '../renderer/splat-clouds.ts';
import { lavapipe } from '../support/drivers.ts';
import { card, GREEN, RED } from '../views/props.ts';
import { bytesAt, startStudio } from './shortage.ts';

const [NOTHING, SEEN_RED, SEEN_GREEN] = [
  [0, 0, 0, 0],
  [255, 0, 0, 255],
  [0, 255, 0, 255],
];
const [LEFT, RIGHT, CORNER] = [
  [-0.5, 0],
  [0.5, 0],
  [0.9, 0.9],
];

/** A square of side 0.8 around `x`. All further vertices only take room. */
function heavyQuad(vertexCount, x = 0) {
  const positions = new Float32Array(vertexCount * 3);
  positions.set([x - 0.4, -0.4, 0, x - 0.4, 0.4, 0, x + 0.4, 0.4, 0, x + 0.4, -0.4, 0]);
  return { positions, indices: [0, 1, 2, 0, 2, 3] };
}

/** A green square in the corner shows that frames are drawn. */
async function startWithWitness(memory, env) {
  const studio = await startStudio(memory, env);
  await card(studio, GREEN, { position: [...CORNER, 0], scale: 0.2 });
  studio.red = await studio.flat(RED);
  studio.expectPixels = async (left, right) => {
    const picture = await studio.photo();
    expect([LEFT, RIGHT, CORNER].map((place) => bytesAt(picture, place))).toEqual([left, right, SEEN_GREEN]);
  };
  return studio;
}

function placeSkinned({ space, red }, mesh, x) {
  space.addMesh(space.addTransform({ position: [x, 0, 0] }), { mesh, materials: [red] }, 'skinnedMeshRenderersUpdate');
}

test("at the pool's binding limit a mesh is left out, until another is unloaded", async () => {
  // Lavapipe binds 128 MB, and each of these takes more than half of that.
  const studio = await startWithWitness({}, lavapipe());
  const meshes = [await studio.mesh(heavyQuad(1_500_000, -0.5)), await studio.mesh(heavyQuad(1_500_000, 0.5))];
  for (const mesh of meshes) studio.place(studio.red, {}, { mesh });
  await studio.expectPixels(SEEN_RED, NOTHING);
  expect(studio.takeOutcomes()).toEqual([`mesh ${meshes[1]} is left out`]);
  studio.host.send(make.MeshUnload({ assetId: meshes[0] }));
  await studio.untilPixel(RIGHT, SEEN_RED);
  await studio.expectPixels(NOTHING, SEEN_RED);
});

test('a skinned copy that does not fit is left out, and not the frame', async () => {
  const studio = await startWithWitness();
  const blendshapes = [{ positions: new Float32Array(100_000 * 3).fill(1, 0, 3) }];
  const mesh = await studio.mesh({ ...heavyQuad(100_000), blendshapes });
  // The pool has grown to twice the mesh, so one copy fits.
  await studio.setMemory({ budgetMb: 1 });
  placeSkinned(studio, mesh, -0.5);
  placeSkinned(studio, mesh, 0.5);
  const picture = await studio.photo();
  expect([RIGHT, CORNER].map((place) => bytesAt(picture, place))).toEqual([NOTHING, SEEN_GREEN]);
  expect(studio.takeOutcomes()).toEqual(['a skinned mesh is left out']);
  await studio.setMemory({ budgetMb: 0 });
  await studio.untilPixel(RIGHT, SEEN_RED);
  await studio.expectPixels(SEEN_RED, SEEN_RED);
});

test('a waiting mesh takes the later uploads of its parts, from copies of its own', async () => {
  const studio = await startWithWitness({ budgetMb: 6 });
  const mesh = await studio.mesh(heavyQuad(200_000, -0.5));
  studio.place(studio.red, {}, { mesh });
  // Its indices name no triangle, and must not be taken.
  const moved = packMesh(mesh, { ...heavyQuad(200_000, 0.5), indices: [0, 0, 0, 0, 0, 0] });
  moved.command.uploadHint = { _flags: MeshUploadHintFlag.Positions };
  await uploadPackedMesh(studio.host, mesh, moved);
  studio.host.heap.store(new Uint8Array(moved.bytes.length).fill(255));
  await studio.expectPixels(NOTHING, NOTHING);
  await studio.setMemory({ budgetMb: 0 });
  await studio.untilPixel(RIGHT, SEEN_RED);
  await studio.expectPixels(NOTHING, SEEN_RED);
  expect(studio.takeOutcomes()).toEqual([`mesh ${mesh} is left out`]);
});

test.each([
  ['its points', 5, /^point buffer \d+ is left out$/],
  ['their vertices', 12, /^a particle system is left out$/],
])('a particle system with no room for %s waits for it', async (_, budgetMb, outcome) => {
  const studio = await startWithWitness({ budgetMb });
  const points = Array.from({ length: 50_000 }, (_, index) => ({
    at: [0.5, 0, 0],
    size: index ? 0 : 0.8,
    color: [1, 0, 0, 1],
  }));
  const { space } = studio;
  space.push('billboardBuffersUpdate', 'states', BillboardRenderBufferStateRow, {
    renderableIndex: space.add('billboardBuffersUpdate', space.addTransform()),
    pointRenderBufferAssetId: await uploadPoints(studio, points),
    materialAssetId: studio.red,
    maxBillboardScreenSize: 10,
  });
  await studio.expectPixels(NOTHING, NOTHING);
  expect(studio.takeOutcomes()).toEqual([expect.stringMatching(outcome)]);
  await studio.setMemory({ budgetMb: 0 });
  await studio.untilPixel(RIGHT, SEEN_RED);
});

test.each([
  ['itself', 5, /^splat \d+ is left out$/],
  ['its sorting', 15, /^a cloud of splats is left out$/],
])('a cloud of splats with no room for %s waits, and a small one is drawn', async (_, budgetMb, outcome) => {
  const studio = await startWithWitness({ budgetMb });
  const splat = (x) => ({ at: [x, 0, 0], color: RED, scale: 0.1, opacity: 4 });
  // The cloud takes 11 MB, and its sorting 2.5 MB.
  const unseen = Array.from({ length: 50_000 }, () => ({ at: [0, 50, 0], scale: 0.01 }));
  placeSplats(studio, await uploadRaw(studio, [splat(0.5), ...unseen]));
  placeSplats(studio, await uploadRaw(studio, [splat(-0.5)]));
  await studio.expectPixels(SEEN_RED, NOTHING);
  expect(studio.takeOutcomes()).toEqual([expect.stringMatching(outcome)]);
  await studio.setMemory({ budgetMb: 0 });
  await studio.untilPixel(RIGHT, SEEN_RED);
  await studio.expectPixels(SEEN_RED, SEEN_RED);
});
