import { describe, expect, it } from 'vitest';
import { quad } from '../../bench/wire-host/shapes.ts';
import { ColorProfile, TextureFilterMode, TextureFormat, TextureWrapMode } from '../../interprocess/protocol/index.ts';
import { expectColor, turn, useStudio } from '../support/studio.ts';
import { arcMesh } from './stage.ts';

const studio = useStudio();
const FULL = { scale: 2 };
const [RED, GREEN, BLUE, WHITE, NOTHING] = [
  [1, 0, 0, 1],
  [0, 1, 0, 1],
  [0, 0, 1, 1],
  [1, 1, 1, 1],
  [0, 0, 0, 0],
];
/** The width of a pixel in the studio's photo. */
const PIXEL = 2 / 64;

/** A linear texture whose texel at (u, v) is `colorAt(u, v)`. */
function painted(side, colorAt, filterMode = TextureFilterMode.Bilinear) {
  const texels = Array.from({ length: side * side }, (_, at) =>
    colorAt(((at % side) + 0.5) / side, (Math.floor(at / side) + 0.5) / side),
  );
  const sampler = { filterMode, wrapU: TextureWrapMode.Clamp, wrapV: TextureWrapMode.Clamp };
  const data = Float32Array.from(texels.flat());
  return studio.texture({
    width: side,
    height: side,
    data,
    format: TextureFormat.RGBAFloat,
    profile: ColorProfile.Linear,
    sampler,
  });
}
const coordinates = () => painted(32, (u, v) => [u, v, 0, 1]);

async function photoOf(stem, keywords, properties, { pose = FULL, mesh, ...camera } = {}) {
  studio.place(await studio.material(stem, keywords, properties), pose, mesh ? { mesh: await studio.mesh(mesh) } : {});
  return studio.photo(camera);
}

describe('a canvas', () => {
  it('clips to a rectangle in object space, with a hard edge', async () => {
    const pose = { position: [0.25, 0, 0], scale: 2 };
    const picture = await photoOf('ui_unlit', ['RECTCLIP'], { _Rect: [-0.25, 0, 0.125, 0.25] }, { pose });
    const inset = PIXEL / 2;
    for (const [x, y] of [
      [-0.25 + inset, inset],
      [0.5 - inset, 0.5 - inset],
    ])
      expectColor(picture.at(x, y), WHITE);
    for (const [x, y] of [
      [-0.25 - inset, 0.2],
      [0.5 + inset, 0.2],
      [0, -inset],
      [0, 0.5 + inset],
    ]) {
      expectColor(picture.at(x, y), NOTHING);
    }
  });

  it('takes its overlay tint where the scene hides it', async () => {
    studio.place(await studio.flat(BLUE), { position: [-1, 0, -1], scale: 2 });
    const picture = await photoOf('ui_unlit', ['OVERLAY'], { _OverlayTint: RED });
    expectColor(picture.at(-0.5, 0), RED);
    expectColor(picture.at(0.5, 0), WHITE);
  });

  it("mixes in the tangent's colour by the texture's brightness", async () => {
    const _MainTex = await painted(1, () => [0.75, 0, 0, 0.5]);
    const picture = await photoOf(
      'ui_unlit',
      ['TEXTURE_LERPCOLOR'],
      { _MainTex },
      { mesh: arcMesh({ span: 1, border: 0 }) },
    );
    expectColor(picture.at(0, 0), [0.75, 0, 0.25, 0.5]);
  });

  it.each(['ui_circlesegment', 'legacycirclesegment'])('%s draws an arc clockwise from the left', async (stem) => {
    const picture = await photoOf(
      stem,
      [],
      {},
      { mesh: arcMesh({ start: Math.PI / 2, span: Math.PI / 2, border: 0.1 }) },
    );
    const at = (degrees, radius) =>
      picture.at(radius * Math.cos((degrees * Math.PI) / 180), radius * Math.sin((degrees * Math.PI) / 180));
    expectColor(at(45, 0.6), RED);
    for (const [degrees, radius] of [
      [45, 0.83],
      [45, 0.36],
      [5, 0.6],
    ])
      expectColor(at(degrees, radius), BLUE, 0.1);
    for (const [degrees, radius] of [
      [45, 0.2],
      [45, 0.95],
      [135, 0.6],
      [-45, 0.6],
    ])
      expectColor(at(degrees, radius), NOTHING);
  });
});

describe('text', () => {
  /** The distance is u. The other two channels lie to both sides of it, so only the median finds the edge. */
  const field = () => painted(32, (u) => [1, u, 0, 1 - u]);
  const glyph = async (keywords, properties, normal = [0, 0, 0]) =>
    photoOf(
      'textunlit',
      keywords,
      { _FontAtlas: await field(), _Range: [0.25, 0.25, 0, 0], _SrcBlend: 1, _DstBlend: 0, ...properties },
      { mesh: { ...quad(), normals: Array(4).fill(normal).flat() } },
    );
  // A range of a quarter of the atlas covers 16 pixels, and a pixel is 1/64 of the distance.
  const STEPS = [-2.5, -1.5, -0.5, 0.5, 1.5, 2.5];
  const alphasAround = (picture, x) => STEPS.map((step) => picture.at(x + step * PIXEL, 0)[3]);
  const EDGE = [0, 0.125, 0.375, 0.625, 0.875, 1];

  it('has its MSDF edge where the median is a half', async () => {
    expectColor(alphasAround(await glyph(['MSDF'], {}), 0), EDGE, 0.02);
  });

  it('reads an SDF from alpha', async () => {
    expectColor(alphasAround(await glyph(['SDF'], {}), 0), EDGE.toReversed(), 0.02);
  });

  it("is dilated by the material and by the normal's x, and outlined inward by its y", async () => {
    const picture = await glyph(['MSDF', 'OUTLINE'], { _FaceDilate: 1 / 16, _OutlineSize: 1 / 8, _OutlineColor: RED }, [
      1 / 16,
      1 / 8,
      0,
    ]);
    expectColor(alphasAround(picture, -0.25), EDGE, 0.02);
    expectColor(picture.at(0, 0), RED);
    expectColor(
      STEPS.map((step) => picture.at(0.25 + step * PIXEL, 0)[1]),
      EDGE,
      0.02,
    );
  });

  it('softens to the plain distance', async () => {
    expectColor((await glyph(['MSDF'], { _FaceSoftness: 1 })).at(0.5 + PIXEL / 2, 0), Array(4).fill(0.75 + PIXEL / 4));
  });
});

describe('unlit materials', () => {
  it('map a texture around the middle', async () => {
    const picture = await photoOf('unlit', ['_TEXTURE', '_POLARUV'], { _Tex: await coordinates(), _PolarPow: 2 });
    expectColor(picture.at(0.5, 0), [0.75, 0.266]);
  });

  it('shade by the angle of view', async () => {
    const picture = await photoOf(
      'fresnel',
      [],
      { _Exp: 2, _FarColor: RED, _NearColor: BLUE },
      { pose: { ...FULL, rotation: turn(0, 60) } },
    );
    expectColor(picture.at(0, 0), [0.25, 0, 0.75]);
  });

  it('read a matcap at the normal', async () => {
    const picture = await photoOf(
      'matcap',
      [],
      { _MainTex: await coordinates() },
      { pose: { ...FULL, rotation: turn(30) } },
    );
    expectColor(picture.at(0, 0), [0.5, 0.75]);
  });

  it('read a reflection at the place on the screen', async () => {
    const picture = await photoOf(
      'reflection',
      [],
      { _ReflectionTex: await coordinates() },
      { pose: { scale: 5, rotation: turn(0, 0, 70) } },
    );
    expectColor(picture.at(-0.5, 0.5), [0.258, 0.758]);
  });

  it('turn points into sized, rolled squares', async () => {
    const mesh = { positions: [0.25, 0, 0], normals: [2, 1, Math.PI / 2], indices: [0], points: true };
    const properties = { _Tex: await coordinates(), _PointSize: [0.25, 0.25, 0, 0] };
    const picture = await photoOf('billboardunlit', ['_TEXTURE', '_POINT_SIZE', '_POINT_ROTATION'], properties, {
      mesh,
      pose: {},
    });
    // Rolled clockwise, its U runs down a length of 1 and its V to the right across 0.5.
    expectColor(picture.at(0.375, -0.25), [0.75, 0.75, 0, 1], 0.04);
    for (const [x, y] of [
      [0.55, 0],
      [-0.05, 0],
      [0.25, 0.55],
    ])
      expectColor(picture.at(x, y), NOTHING);
  });

  it('draw wires whose thickness counts half pixels', async () => {
    const properties = { _Thickness: 8, _LineColor: RED, _FillColor: BLUE };
    const picture = await photoOf('wireframe', ['_SCREENSPACE'], properties);
    expectColor(picture.at(-1 + 2.5 * PIXEL, 0.5), RED);
    expectColor(picture.at(-1 + 4.5 * PIXEL, 0.5), BLUE);
    expectColor(picture.at(0.3, 0.3), RED);
  });

  it('draw nothing when invisible', async () => {
    expect((await photoOf('invisible', [], {})).floats.some(Boolean)).toBe(false);
  });
});

describe('skies', () => {
  async function skyAlong(rotation, stem, keywords, properties) {
    studio.space.header.skyboxMaterialAssetId = await studio.material(stem, keywords, properties);
    return (await studio.photo({ size: 9, fov: 20, rotation })).at(0, 0);
  }

  it('paint gradients around directions, over or onto the base', async () => {
    const both = (first, second) => ({ vectors: [first, second] });
    const color = await skyAlong(turn(-30), 'gradientskybox', [], {
      _BaseColor: BLUE,
      _Gradients: 2,
      _DirsSpread: both([0, 1, 0, 0.5], [0, -1, 0, 1]),
      _Color0: both(RED, NOTHING),
      _Color1: both([1, 0, 0, 0], [0, 2, 0, 1]),
      _Params: both([0, 1, 0, 1], [1, 1, 0.5, 1]),
    });
    // 30 degrees up is half way through both.
    expectColor(color, [0.5, 0.5, 0.5]);
  });

  it('show an equirectangular picture upright and unmirrored', async () => {
    expectColor(await skyAlong(turn(-45, 90), 'projection360', [], { _MainTex: await coordinates() }), [0.25, 0.75]);
  });

  it("show a cubemap's face along its axis", async () => {
    const data = Uint8Array.from([NOTHING, RED, GREEN, NOTHING, NOTHING, BLUE].flat(), (value) => value * 255);
    const _MainCube = await studio.texture({ width: 1, height: 1, data, isCube: true });
    expectColor(await skyAlong(turn(0, -90), 'projection360', ['CUBEMAP'], { _MainCube }), RED);
    expectColor(await skyAlong(turn(-90), 'projection360', ['CUBEMAP'], { _MainCube }), GREEN);
  });
});

describe('volumes', () => {
  /** The far face of the unit box, which is all that a view along +Z draws. */
  const farFace = {
    ...quad(),
    positions: quad().positions.map((value, at) => (at % 3 === 2 ? 0.5 : value)),
    indices: [2, 1, 0, 3, 2, 0],
  };
  const halfBlocked = async () => studio.place(await studio.flat([0, 0, 0]), { position: [-1, 0, 0], scale: 2 });

  it.each([
    ['FOG_LINEAR', (length) => length - 0.1],
    ['FOG_EXP', (length) => 1 - Math.exp(-0.8 * length)],
    ['FOG_EXP2', (length) => 1 - Math.exp(-((0.8 * length) ** 2))],
  ])('gather %s as far as the scene', async (keyword, fogOver) => {
    await halfBlocked();
    const properties = {
      _AccumulationColor: WHITE,
      _AccumulationRate: 1,
      _GammaCurve: 1,
      _FogStart: 0.1,
      _FogDensity: 0.8,
    };
    const picture = await photoOf('fogboxvolume', [keyword], properties, { mesh: farFace });
    expectColor([picture.at(-0.5, 0)[0], picture.at(0.5, 0)[0]], [fogOver(0.5), fogOver(1)]);
  });

  it('add up a 3D texture, less what a plane slices off', async () => {
    await halfBlocked();
    const _Volume = await studio.texture({ width: 1, height: 1, depth: 1, data: Uint8Array.of(255, 0, 0, 255) });
    const slicer = { _SlicerNormal: { vectors: [[0, 0, 1, 0]] }, _SlicerOffset: { floats: [0.25] } };
    const properties = { _Volume, _Gain: Math.sqrt(3), _StepSize: 0.005, _SrcBlend: 1, ...slicer };
    const picture = await photoOf('volumeunlit', ['SLICE1'], properties, { mesh: farFace });
    expectColor([picture.at(-0.5, 0)[0], picture.at(0.5, 0)[0]], [0.25, 0.75]);
  });
});
