import { beforeAll, describe, expect, test } from 'vitest';
import {
  BillboardAlignment,
  BillboardRenderBufferStateRow,
  ColorProfile,
  MeshAlignment,
  MeshRenderBufferStateRow,
  make,
  TrailsRendererStateRow,
  TrailTextureMode,
} from '../../interprocess/protocol/index.ts';
import { expectColor, fromSrgb, turn, useStudio } from '../support/studio.ts';
import { uploadPoints, uploadTrails } from './particle-buffers.ts';
import { settle } from './texture-commands.ts';

const studio = useStudio();
const [NOTHING, WHITE, RED, GREEN, BLUE] = [
  [0, 0, 0, 0],
  [1, 1, 1, 1],
  [1, 0, 0, 1],
  [0, 1, 0, 1],
  [0, 0, 1, 1],
];
/** Looks along +X, so that world -Z is to the right. */
const FROM_THE_SIDE = { position: [-5, 0, 0], rotation: turn(0, 90) };

/** Shows vertex colours, and culls back faces. */
let plain;
/** Shows U in red and V in green. */
let uvs;
let textured;

beforeAll(async () => {
  const data = Uint8Array.from({ length: 256 * 256 * 4 }, (_, at) => [(at >> 2) & 255, at >> 10, 0, 255][at % 4]);
  const _Tex = await studio.texture({ width: 256, height: 256, data, profile: ColorProfile.Linear });
  textured = (properties, queue) => studio.material('unlit', ['_TEXTURE', '_VERTEXCOLORS'], properties, queue);
  plain = await textured({});
  uvs = await textured({ _Tex });
});

function add(part, rowClass, state, pose) {
  const renderableIndex = studio.space.add(part, studio.space.addTransform(pose));
  studio.space.push(part, 'states', rowClass, { renderableIndex, materialAssetId: plain, ...state });
}

async function billboards(points, state = {}, { pose, ...fields } = {}) {
  const pointRenderBufferAssetId = await uploadPoints(studio, points, fields);
  const defaults = { pointRenderBufferAssetId, maxBillboardScreenSize: 10 };
  add('billboardBuffersUpdate', BillboardRenderBufferStateRow, { ...defaults, ...state }, pose);
  return pointRenderBufferAssetId;
}

async function meshes(points, state, pose) {
  const defaults = { pointRenderBufferAssetId: await uploadPoints(studio, points), meshAssetId: studio.quad };
  add('meshRenderBuffersUpdate', MeshRenderBufferStateRow, { ...defaults, ...state }, pose);
}

async function trails(rows, points, state = {}) {
  const trailsRenderBufferAssetId = await uploadTrails(studio, rows, points);
  add('trailRenderersUpdate', TrailsRendererStateRow, { trailsRenderBufferAssetId, ...state });
}

/** Left, right, bottom and top of all that is drawn. */
function expectSpan(picture, expected) {
  const [xs, ys] = [[], []];
  for (let pixel = 0; pixel < picture.width * picture.height; pixel++) {
    if (picture.floats[pixel * 4 + 3] < 0.5) continue;
    xs.push((((pixel % picture.width) + 0.5) / picture.width) * 2 - 1);
    ys.push(((Math.floor(pixel / picture.width) + 0.5) / picture.height) * 2 - 1);
  }
  expectColor([Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)], expected, 0.04);
}

describe('billboards', () => {
  test('have their own place, size and sRGB colour', async () => {
    await billboards([
      { at: [-0.5, 0.5, 0], color: [0.5, 1, 0, 1] },
      { at: [0.5, -0.25, 0], size: [0.2, 1, 1], color: BLUE },
    ]);
    const picture = await studio.photo();
    expectColor(picture.at(-0.5, 0.5), [fromSrgb(0.5), 1, 0, 1]);
    expectColor(picture.at(0.5, -0.7), BLUE);
    expectColor(picture.at(0, 0), NOTHING);
    expectSpan(picture, [-0.75, 0.6, -0.75, 0.75]);
  });

  test('aligned to the view face each view in turn, whatever their transform', async () => {
    const pose = { position: [0, 0.25, 0.5], rotation: turn(40, 70, 10), scale: [-2, 2, 2] };
    await billboards([{ size: 0.25 }], {}, { pose });
    expectSpan(await studio.photo(), [-0.25, 0.25, 0, 0.5]);
    expectSpan(await studio.photo(FROM_THE_SIDE), [-0.75, -0.25, 0, 0.5]);
  });

  test('turn clockwise in the view', async () => {
    await billboards([{ size: [1, 0.5, 1], rotation: turn(0, 0, 90) }], { materialAssetId: uvs });
    // U ran to the right, and now runs down.
    expectColor((await studio.photo()).at(0, -0.4), [0.9, 0.5], 0.04);
  });

  test.each([
    ['View', [-0.5, 0.5, -0.1, 0.1]],
    ['Facing', [-0.1, 0.1, -0.5, 0.5]],
  ])('aligned as %s, under a camera that lies on its side', async (name, span) => {
    await billboards([{ size: [1, 0.2, 1] }], { alignment: BillboardAlignment[name] });
    expectSpan(await studio.photo({ rotation: turn(0, 0, 90) }), span);
  });

  test('that are Facing turn to where the camera is', async () => {
    await billboards([{ at: [0.5, 0, 0], size: 0.8 }], { alignment: BillboardAlignment.Facing });
    const half = 0.4 * Math.SQRT1_2;
    expectSpan(await studio.photo({ position: [0, 0, -0.5] }), [0.5 - half, 0.5 + half, -0.4, 0.4]);
  });

  test.each(['Local', 'Global'])('aligned as %s follow their own rotation and their transform', async (name) => {
    const pose = { rotation: turn(0, 30) };
    await billboards([{ size: 1, rotation: turn(0, 30) }], { alignment: BillboardAlignment[name] }, { pose });
    expectSpan(await studio.photo(), [-0.25, 0.25, -0.5, 0.5]);
  });

  test('aligned to a Direction stretch out behind the particle', async () => {
    const state = { alignment: BillboardAlignment.Direction, materialAssetId: uvs };
    await billboards([{ size: [0.2, 0.8, 1], rotation: turn(-90) }], state);
    const picture = await studio.photo();
    expectSpan(picture, [-0.1, 0.1, -0.8, 0]);
    expectColor(picture.at(0, -0.6), [0.75], 0.04);
  });

  test.each([
    [0.01, { minBillboardScreenSize: 0.25 }],
    [50, { maxBillboardScreenSize: 0.25 }],
  ])('of size %d are held to a quarter of the view by %o', async (size, limit) => {
    await billboards([{ size }], limit);
    expectSpan(await studio.photo({ fov: 50 }), [-0.25, 0.25, -0.25, 0.25]);
  });

  test('count the frames of a grid from its top left', async () => {
    const points = [0, 2, 999].map((frame, index) => ({ at: [index * 0.6 - 0.6, 0, 0], frame }));
    await billboards(points, { materialAssetId: uvs }, { frameGridSize: { x: 4, y: 2 } });
    const picture = await studio.photo();
    expectColor(picture.at(-0.6, 0), [0.125, 0.75], 0.03);
    expectColor(picture.at(0, 0), [0.625, 0.75], 0.03);
    expectColor(picture.at(0.6, 0), [0.875, 0.25], 0.03);
  });

  test('are lit, and sorted among transparent objects by where their particles are', async () => {
    const glass = await textured({ _SrcBlend: 5, _DstBlend: 10, _ZWrite: 0 }, 3000);
    await billboards([{ at: [-0.5, 0, -1], color: [1, 0, 0, 0.5] }], { materialAssetId: glass });
    studio.place(await studio.flat(GREEN, { _ZWrite: 0 }, 3000), { position: [-0.5, 0, 0] });
    const matte = await studio.material('pbsspecular', [], { _SpecularColor: [0, 0, 0, 0] });
    await billboards([{ at: [0.5, 0, 0] }], { materialAssetId: matte });
    studio.space.addLight(studio.space.addTransform({ rotation: turn(0, 60) }), { type: 1 });
    const picture = await studio.photo();
    expectColor(picture.at(-0.5, 0), [0.5, 0.5, 0]);
    expectColor(picture.at(0.5, 0), [0.5, 0.5, 0.5], 0.06);
  });

  test('follow their buffer as it grows, shrinks, empties and is unloaded', async () => {
    const assetId = await billboards([{ color: RED }]);
    const row = (count) => Array.from({ length: count }, (_, index) => ({ at: [index / count, 0, 0], size: 0.2 }));
    expectColor((await studio.photo()).at(0, 0), RED);
    await uploadPoints(studio, row(3000), { assetId });
    expectSpan(await studio.photo(), [-0.1, 1, -0.1, 0.1]);
    await uploadPoints(studio, row(3000).slice(0, 1500), { assetId });
    expectSpan(await studio.photo(), [-0.1, 0.6, -0.1, 0.1]);
    await uploadPoints(studio, [], { assetId });
    expectColor((await studio.photo()).at(0, 0), NOTHING);
    await uploadPoints(studio, [{ color: BLUE }, { at: [Number.NaN, Infinity, 0] }], { assetId });
    expectColor((await studio.photo()).at(0, 0), BLUE);
    studio.host.send(make.PointRenderBufferUnload({ assetId }));
    await settle(studio);
    expectColor((await studio.photo()).at(0, 0), NOTHING);
  });
});

describe('mesh particles', () => {
  test.each(['Local', 'Global'])('aligned as %s copy their mesh to each point', async (name) => {
    const points = [
      { at: [-0.5, 0, 0], size: [0.2, 1, 1], color: RED, rotation: turn(0, 0, 90) },
      { at: [0.5, 0, 0], size: 0.4, color: GREEN },
    ];
    await meshes(points, { alignment: MeshAlignment[name], meshAssetId: studio.sphere }, { position: [0, 0.5, 0] });
    const picture = await studio.photo();
    expectSpan(picture, [-1, 0.7, 0.3, 0.7]);
    expectColor(picture.at(-0.2, 0.5), RED);
    expectColor(picture.at(0.5, 0.5), GREEN);
    expectColor(picture.at(0.68, 0.68), NOTHING);
  });

  test.each(['View', 'Facing'])('aligned as %s show their front to any camera', async (name) => {
    await meshes([{ size: 1, rotation: turn(0, 0, 90) }], { alignment: MeshAlignment[name], materialAssetId: uvs });
    const picture = await studio.photo(FROM_THE_SIDE);
    expectSpan(picture, [-0.5, 0.5, -0.5, 0.5]);
    expectColor(picture.at(0, 0.4), [0.9, 0.5], 0.04);
  });

  test('appear when their mesh arrives', async () => {
    const meshAssetId = studio.nextId++;
    await meshes([{}], { alignment: MeshAlignment.Local, meshAssetId });
    expectColor((await studio.photo()).at(0.1, 0.2), NOTHING);
    await studio.mesh({ positions: [0, 0, 0, 0, 1, 0, 1, 0, 0], indices: [0, 1, 2] }, meshAssetId);
    expectColor((await studio.photo()).at(0.1, 0.2), WHITE);
  });
});

describe('trails', () => {
  const STRAY = { at: [0, -0.9, 0], color: BLUE };

  test('run round their rings, apart from one another, and face the view', async () => {
    const first = [{ at: [0.8, 0.5, 0], color: RED }, STRAY, { at: [-0.8, 0.5, 0] }, { at: [0, 0.5, 0] }];
    const second = [-0.8, 0.8].map((z) => ({ at: [0, -0.3, z], size: 0.2, color: GREEN }));
    await trails(
      [
        [0, 4, 2, 3],
        [4, 1, 0, 1],
        [5, 2, 0, 2],
      ],
      [...first, STRAY, ...second],
    );
    const front = await studio.photo();
    expectSpan(front, [-0.8, 0.8, 0.3, 0.7]);
    expectColor(front.at(-0.4, 0.5), WHITE);
    expectColor(front.at(0.4, 0.5), [1, 0.5, 0.5], 0.03);
    const side = await studio.photo(FROM_THE_SIDE);
    expectSpan(side, [-0.8, 0.8, -0.4, -0.2]);
    expectColor(side.at(0, -0.3), GREEN);
  });

  // The segments are 0.4 and 1.2 long. The pixel lies 0.3 into the second, and the texture repeats.
  test.each([
    ['Stretch', 0.7 / 1.6],
    ['Tile', 0.7],
    ['DistributePerSegment', 1.25 / 2],
    ['RepeatPerSegment', 0.25],
  ])('map a texture by %s', async (name, u) => {
    const points = [-0.8, -0.4, 0.8].map((x) => ({ at: [x, 0, 0] }));
    await trails([[0, 3, 0, 3]], points, { textureMode: TrailTextureMode[name], materialAssetId: uvs });
    expectColor((await studio.photo()).at(-0.1, 0.1), [u, 0.75], 0.03);
  });
});

test('bad buffers are logged and still answered, and the previous particles stay', async () => {
  const assetId = await billboards([{ color: RED }]);
  const lost = { bufferId: 9999, bufferCapacity: 64, offset: 0, length: 64 };
  for (const fields of [{ count: -1 }, { count: 2 ** 30 }, { count: 2 }, { colorsOffset: -4 }, { buffer: lost }]) {
    await uploadPoints(studio, [{}], { assetId, ...fields });
    expect(studio.takeComplaints()).toEqual([expect.stringContaining(`point buffer ${assetId}`)]);
  }
  const points = [{ at: [0, 0, 0] }, { at: [1, 0, 0] }];
  for (const rows of [
    [[1, 2, 0, 2]],
    [[0, 2, -1, 2]],
    [[0, 0, 0, 2]],
    [
      [0, 2, 0, 2],
      [0, 2, 0, 2],
    ],
  ]) {
    await uploadTrails(studio, rows, points);
    expect(studio.takeComplaints()).toEqual([expect.stringMatching(/trail buffer .* points/)]);
  }
  expectColor((await studio.photo()).at(0, 0), RED);
});

test('a renderer past the limit on vertices is left out, and the time that buffers take is reported', async () => {
  await meshes(Array(20_000).fill({}), { meshAssetId: studio.sphere });
  const { performance } = await studio.frame();
  expect(performance.extraParticleProcessingTime).toBeGreaterThan(0);
  expect(studio.takeComplaints()).toEqual([expect.stringContaining('exceed 4194304 vertices')]);
});
