/** What reaches the driver, counted on the dry GPU. */
import { afterEach, expect, test } from 'vitest';
import { quad } from '../../bench/wire-host/shapes.ts';
import { LightType, ShadowType } from '../../interprocess/protocol/index.ts';
import { dryGpu } from '../support/drivers.ts';
import { Studio, turn } from '../support/studio.ts';

let studio;
let gpu;

async function start(path, options) {
  gpu = dryGpu(options);
  studio = await new Studio().start({ env: { ...gpu.env, ANTINODE_DRAW_PATH: path } });
  await studio.shader('pbsmetallic');
}

afterEach(async () => {
  expect(studio.takeComplaints()).toEqual([]);
  await studio.host.stop();
});

const frame = () => studio.frame({ desktopFOV: 60, nearClip: 0.1, farClip: 100 });

/** Each has a mesh and a texture of its own. */
async function addObjects(count, placeOf, renderQueue) {
  const objects = await Promise.all(
    Array.from({ length: count }, async () => {
      const _MainTex = await studio.texture({ width: 1, height: 1, data: new Uint8Array(4) });
      return [await studio.material('pbsmetallic', [], { _MainTex }, renderQueue), await studio.mesh(quad())];
    }),
  );
  return objects.map(([material, mesh], index) => studio.place(material, { position: placeOf(index) }, { mesh }));
}

/** Those of a frame that follows `change`, once every pipeline is there. */
async function countsOfAFrame(change = () => {}) {
  await studio.photo({ size: 4 });
  for (let warm = 0; warm < 3; warm++) await frame(change(warm));
  const before = gpu.counters();
  await frame(change(3));
  return Object.fromEntries(Object.entries(gpu.counters()).map(([name, total]) => [name, total - before[name]]));
}

const ahead = (index) => [(index % 10) / 5 - 1, 0, 6 + index / 100];

function addShadowedLamp() {
  const state = { type: LightType.Spot, range: 30, spotAngle: 90, shadowType: ShadowType.Hard };
  const lamp = studio.space.addTransform();
  studio.space.addLight(lamp, state);
  return lamp;
}

test('on the fast path, four times the meshes and textures take the same commands', async () => {
  await start('fast');
  const lamp = addShadowedLamp();
  const moveLamp = (step) => studio.space.setPose(lamp, { position: [0, step / 10, 0] });
  const counts = [];
  for (const added of [100, 300]) {
    await addObjects(added, ahead);
    await addObjects(added / 10, ahead, 3000);
    const { draws, descriptorBinds, pipelineBinds, renderPasses } = await countsOfAFrame(moveLamp);
    counts.push({ draws, descriptorBinds, pipelineBinds, renderPasses });
  }
  // A shadow map is cleared and drawn; then come the opaque objects, the sorted ones and the output.
  expect(counts[0]).toMatchObject({ draws: 5, renderPasses: 4 });
  expect(counts[1]).toEqual(counts[0]);
});

test('on the fast path, sorted draws of two pipelines take two commands if they do not overlap', async () => {
  await start('fast');
  const materials = await Promise.all([0, 2].map((_Cull) => studio.flat([1, 1, 1], { _Cull }, 3000)));
  for (let index = 0; index < 100; index++) {
    const pose = { position: [(index % 10) - 4.5, Math.floor(index / 10) - 4.5, 10], scale: 0.5 };
    studio.place(materials[index % 2], pose, { mesh: await studio.mesh(quad()), sortingOrder: index });
  }
  // The third is the output.
  expect((await countsOfAFrame()).draws).toBe(3);
});

test('the portable path leaves out what is behind the view, and binds no textures for solid shadows', async () => {
  await start('portable');
  await addObjects(400, (index) => (index % 4 ? [0, 0, -50 - index / 100] : ahead(index)));
  const plain = await countsOfAFrame();
  expect(plain.draws).toBeGreaterThan(100);
  expect(plain.draws).toBeLessThan(160);

  const lamp = addShadowedLamp();
  const shadowed = await countsOfAFrame((step) => studio.space.setPose(lamp, { rotation: turn(step) }));
  expect(shadowed.draws - plain.draws).toBeGreaterThan(100);
  expect(shadowed.descriptorBinds - plain.descriptorBinds).toBeLessThan(20);
});

test('on the portable path, one moving caster does not replay the still ones', async () => {
  await start('portable');
  addShadowedLamp();
  const [{ transform }] = await addObjects(200, ahead);
  const still = await countsOfAFrame();
  const moving = await countsOfAFrame((step) => studio.space.setPose(transform, { position: [0, step / 10, 6] }));
  // The map's kept depth is copied, and the caster is drawn over it.
  expect(moving.draws - still.draws).toBe(2);
});

test.each(['fast', 'portable'])('on the %s path, a view resolves in the pass that draws it', async (path) => {
  await start(path);
  await addObjects(1, ahead);
  expect((await countsOfAFrame()).renderPasses).toBe(2);
});

test.each(['fast', 'portable'])('on the %s path, capturing the sky compiles no other material', async (path) => {
  await start(path, { statistics: true });
  await addObjects(1, ahead);
  studio.space.header.skyboxMaterialAssetId = await studio.material('proceduralskybox');
  await countsOfAFrame();
  const sampleCounts = (stem) =>
    gpu
      .shaders()
      .filter(({ label, stage }) => label.startsWith(stem) && stage === 'fragment')
      .map(({ sampleCount }) => sampleCount);
  expect(sampleCounts('proceduralskybox').sort()).toEqual([1, 4]);
  expect(sampleCounts('pbsmetallic')).toEqual([4]);
});
