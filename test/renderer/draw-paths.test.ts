/** What both draw paths must get right in worlds where meshes and textures are unique. */
import { describe, expect, it } from 'vitest';
import { updateMaterials } from '../../bench/wire-host/materials.ts';
import { quad } from '../../bench/wire-host/shapes.ts';
import { ColorProfile, make } from '../../interprocess/protocol/index.ts';
import { expectColor, turn, useStudio } from '../support/studio.ts';
import { addCamera, BLUE, GREEN, RED, renderTexture, screenFor } from '../views/props.ts';

const studio = useStudio();
const BLENDED = { _SrcBlend: 5, _DstBlend: 10, _ZWrite: 0, _Cull: 0 };
const times = (count, create) => Promise.all(Array.from({ length: count }, (_, index) => create(index)));
const texel = (bytes, id) =>
  studio.texture({ width: 1, height: 1, data: Uint8Array.from(bytes), profile: ColorProfile.Linear }, id);

describe('a texture for each object', () => {
  const SIDE = 20;
  const placeOf = (index) => [((index % SIDE) + 0.5) / 10 - 1, (Math.floor(index / SIDE) + 0.5) / 10 - 1, index % 40];
  const bytesOf = (index, round) => [(index % SIDE) * 12, Math.floor(index / SIDE) * 12, round * 60, 255];

  it.each([
    ['opaque', {}, 2000],
    ['sorted', BLENDED, 3000],
  ])('shows on its own %s object, while textures are replaced and objects come and go', async (_, state, queue) => {
    await studio.shader('unlit', ['_TEXTURE']);
    const objects = await times(SIDE * SIDE, async (index) => {
      const textureId = studio.nextId++;
      const _Tex = await texel(bytesOf(index, 0), textureId);
      const material = await studio.material('unlit', ['_TEXTURE'], { _Tex, ...state }, queue);
      const mesh = await studio.mesh(quad());
      return { textureId, material, mesh, round: 0 };
    });
    objects.forEach((object, index) => {
      object.renderer = studio.place(object.material, { position: placeOf(index), scale: 0.1 }, object).renderer;
    });
    for (let round = 0; round < 4; round++) {
      const isHidden = (index) => round > 0 && index % 7 === round;
      await times(objects.length, async (index) => {
        const object = objects[index];
        const materials = isHidden(index) ? [] : [object.material];
        if (round > 0) studio.space.setMesh(object.renderer, { mesh: object.mesh, materials });
        if (round === 0 || index % 3 !== round % 3) return;
        // A new texture under a new id takes the slot that an earlier round has freed.
        studio.host.send(make.UnloadTexture2D({ assetId: object.textureId }));
        Object.assign(object, { textureId: studio.nextId++, round });
        const _Tex = await texel(bytesOf(index, round), object.textureId);
        await updateMaterials(studio.host, [{ id: object.material, properties: { _Tex } }]);
      });
      const picture = await studio.photo({ size: 80 });
      objects.forEach((object, index) => {
        const expected = isHidden(index) ? [0, 0, 0, 0] : bytesOf(index, object.round).map((byte) => byte / 255);
        expectColor(picture.at(...placeOf(index)), expected);
      });
    }
  });
});

describe('culling', () => {
  /** A quad that lies three to four units to the right of its origin. */
  const offCentre = () => ({ ...quad(), positions: quad().positions.map((value, at) => value + (at % 3 ? 0 : 3.5)) });

  describe.each([
    ['opaque', {}, 2000],
    ['sorted', BLENDED, 3000],
  ])('keeps an %s object', (_, state, queue) => {
    it.each([
      ['whose centre is outside the view', { position: [5.5, 0, 0], scale: [10, 1, 1] }, [0.75, 0]],
      [
        'that is turned into the view',
        { position: [0, 5.5, 0], rotation: turn(0, 0, 90), scale: [10, 1, 1] },
        [0, 0.75],
      ],
      ['that a negative scale stretches', { position: [-5.5, 0, 0], scale: [-10, 1, 1] }, [-0.75, 0]],
    ])('%s', async (_, pose, place) => {
      studio.place(await studio.flat(RED, state, queue), pose);
      const picture = await studio.photo();
      expectColor(picture.at(...place), RED);
      expectColor(picture.at(0, 0), [0, 0, 0, 0]);
    });

    it('whose bounds lie away from its origin, also once it has moved there from far away', async () => {
      const mesh = await studio.mesh(offCentre());
      const { transform } = studio.place(await studio.flat(RED, state, queue), { position: [90, 0, 0] }, { mesh });
      expectColor((await studio.photo()).at(0, 0), [0, 0, 0, 0]);
      studio.space.setPose(transform, { position: [-3.5, 0, 0] });
      expectColor((await studio.photo()).at(0, 0), RED);
    });
  });
});

describe('opaque objects', () => {
  it('are drawn near ones first', async () => {
    // They add their colour and write depth, so a far one shows only if it is drawn before the one in front of it.
    const adding = { _SrcBlend: 1, _DstBlend: 1 };
    const [far, near] = [await studio.flat(RED, adding), await studio.flat(GREEN, adding)];
    const placeOf = (index) => [((index % 8) + 0.5) / 4 - 1, ((index >> 3) + 0.5) / 4 - 1];
    for (const [material, z] of [
      [far, 60],
      [near, 0],
    ]) {
      const meshes = await times(64, () => studio.mesh(quad()));
      for (const [index, mesh] of meshes.entries()) {
        studio.place(material, { position: [...placeOf(index), z], scale: 0.25 }, { mesh });
      }
    }
    for (const [options, color] of [
      [{}, GREEN],
      [{ fov: 90, position: [0, 0, -1] }, GREEN],
    ]) {
      const picture = await studio.photo(options);
      for (let index = 0; index < 64; index++) expectColor(picture.at(...placeOf(index)), color);
    }
  });

  it('in one plane keep the order of their materials', async () => {
    const textured = async (bytes) =>
      studio.material('unlit', ['_TEXTURE'], { _Tex: await texel(bytes), _ZTest: 4 }, 2000);
    const materials = [];
    for (let index = 0; index < 200; index++) materials.push(await textured([index, 0, 0, 255]));
    studio.place(materials[0], { scale: 2 }, { materials });
    expectColor((await studio.photo({ size: 4 })).at(0, 0), [199 / 255, 0, 0], 0.001);
  });
});

describe('a new order of transparent objects', () => {
  const blend = (colors) =>
    colors.reduce((below, color) => below.map((value, at) => (value + color[at]) / 2), [0, 0, 0]);

  it.each([
    ['one pipeline', () => BLENDED],
    ['several pipelines', (index) => ({ ...BLENDED, _Cull: index % 2 ? 0 : 2 })],
  ])('is drawn by a view that lasts, with %s', async (_, stateOf) => {
    const colors = [RED, GREEN, BLUE, RED, BLUE, GREEN, GREEN, RED];
    const panes = [];
    for (const [index, color] of colors.entries()) {
      const _Tex = await texel([...color.map((value) => value * 255), 255]);
      const properties = { _Tex, _Color: [1, 1, 1, 0.5], ...stateOf(index) };
      const material = await studio.material('unlit', ['_TEXTURE', '_COLOR'], properties, 3000);
      panes.push(studio.place(material, {}, { mesh: await studio.mesh(quad()) }));
    }
    // Opaque objects out of sight make a multi-draw with a count of zero, which must not hold for the panes.
    for (const mesh of [studio.quad, studio.sphere])
      studio.place(await studio.flat(RED), { position: [50, 0, 0] }, { mesh });
    const target = await renderTexture(studio);
    const screen = screenFor(studio, target);
    addCamera(studio, target);
    for (const farToNear of [
      [0, 1, 2, 3, 4, 5, 6, 7],
      [7, 6, 5, 4, 3, 2, 1, 0],
      [7, 6, 5, 4, 3, 2, 0, 1],
      [3, 7, 1, 5, 0, 6, 4, 2],
    ]) {
      for (const [place, pane] of farToNear.entries()) {
        studio.space.setPose(panes[pane].transform, { position: [0, 0, 8 - place] });
      }
      expectColor((await screen()).at(0, 0), blend(farToNear.map((pane) => colors[pane])), 0.003);
    }
  });
});

describe('sorted draws of several pipelines', () => {
  it.each([
    ['without perspective', {}, () => 1],
    ['with perspective', { fov: 90 }, (z) => z + 5],
  ])('blend in their order wherever they overlap, %s', async (_, lens, spreadAt) => {
    let seed = 7;
    const random = (count) => {
      seed = (seed * 48271) % 2147483647;
      return seed % count;
    };
    const colors = [RED, GREEN, BLUE];
    const materials = await times(3, (index) =>
      studio.flat([...colors[index], 0.5], { ...BLENDED, _ZTest: [2, 4, 8][index] }, 3000),
    );
    const meshes = await times(40, () => studio.mesh(quad()));
    const SIDE = 128;
    const expected = Array.from({ length: SIDE * SIDE }, () => [0, 0, 0]);
    for (let index = 0; index < 300; index++) {
      const [kind, size] = [random(3), index % 50 === 25 ? 100 : 1 + random(16)];
      const [left, bottom, z] = [random(SIDE - size), random(SIDE - size), random(20)];
      const [x, y] = [left, bottom].map((start) => ((start + size / 2) * 2) / SIDE - 1);
      const pose = { position: [x * spreadAt(z), y * spreadAt(z), z], scale: ((size * 2) / SIDE) * spreadAt(z) };
      studio.place(materials[kind], pose, { mesh: meshes[random(40)], sortingOrder: index });
      for (let pixel = 0; pixel < size * size; pixel++) {
        const at = (bottom + Math.floor(pixel / size)) * SIDE + left + (pixel % size);
        expected[at] = expected[at].map((value, channel) => (value + colors[kind][channel]) / 2);
      }
    }
    const { floats } = await studio.photo({ size: SIDE, ...lens });
    const errors = expected.flatMap((color, at) =>
      color.map((value, channel) => Math.abs(floats[at * 4 + channel] - value)),
    );
    expect(errors.filter((error) => error > 0.005)).toHaveLength(0);
  });

  it('keep their order around a material that draws outside its bounds', async () => {
    const [red, green] = await Promise.all([RED, GREEN].map((color) => studio.flat([...color, 1], BLENDED, 3000)));
    const point = await studio.mesh({ positions: [0, 0, 0], indices: [0], points: true });
    const properties = { _Color: [0, 0, 1, 1], _PointSize: [0.8, 0.8, 0, 0], _ZWrite: 0 };
    const billboard = await studio.material('billboardunlit', ['_COLOR'], properties, 3000);
    studio.place(red, { position: [-0.8, -0.8, 0], scale: 0.2 }, { sortingOrder: 0 });
    studio.place(billboard, {}, { mesh: point, sortingOrder: 1 });
    studio.place(green, { position: [0.3, 0.3, -1], scale: 0.1 }, { sortingOrder: 2 });
    const picture = await studio.photo();
    expectColor(picture.at(-0.3, 0.3), BLUE);
    expectColor(picture.at(0.3, 0.3), GREEN);
  });
});

it('a view whose transparent objects are all out of sight still gets its picture', async () => {
  studio.place(await studio.flat(RED), { position: [-0.5, 0, 0] });
  studio.place(await studio.flat(GREEN, BLENDED, 3000), { position: [50, 0, 0] });
  // The transparent pass has nothing in sight, so the samples are resolved by a pass of their own.
  const picture = await studio.photo();
  expect([picture.at(-0.5, 0), picture.at(0.5, 0)]).toEqual([
    [1, 0, 0, 1],
    [0, 0, 0, 0],
  ]);
});
