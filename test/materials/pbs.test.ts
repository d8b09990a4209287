import { describe, expect, it } from 'vitest';
import { quad } from '../../bench/wire-host/shapes.ts';
import { LightType, ShadowCastMode } from '../../interprocess/protocol/index.ts';
import { expectColor, turn, useStudio } from '../support/studio.ts';
import { addCastingSun, addSun, FULL, radians, setAmbient, texels, tint } from './lit.ts';

const studio = useStudio();

const [RED, GREEN, BLUE, WHITE, BLACK] = [
  [1, 0, 0, 1],
  [0, 1, 0, 1],
  [0, 0, 1, 1],
  [1, 1, 1, 1],
  [0, 0, 0, 1],
];
/** Diffuse alone. */
const MATTE = { _SpecularColor: [0, 0, 0, 0] };
const matte = (properties) => studio.material('pbsdualsidedspecular', [], { ...MATTE, ...properties });
/** With an odd size, a pixel lies at the very middle. */
const middle = async () => (await studio.photo({ size: 33 })).at(0, 0);

async function show(stem, keywords, properties, pose = FULL, state = {}) {
  studio.place(await studio.material(stem, keywords, properties), pose, state);
  return studio.photo();
}

describe('light', () => {
  it.each([0.5, 2, 3.5, 4.1])('from a point %f m away, of range 4, falls off as Unity has it', async (distance) => {
    studio.place(await matte(), FULL);
    studio.space.addLight(studio.space.addTransform({ position: [0, 0, -distance] }), {
      type: LightType.Point,
      range: 4,
    });
    const share = distance / 4;
    const expected = share < 1 ? (1 - share ** 6) ** 2 / (1 + 25 * share ** 2) : 0;
    expectColor(await middle(), [expected], expected * 0.02 + 1e-4);
  });

  it("has Burley's diffuse term", async () => {
    studio.place(await matte({ _Color: tint(0.5, 0.25, 1) }), FULL);
    addSun(studio, 80);
    const cosine = Math.cos(radians(80));
    const grazing = 0.5 + 2 * Math.cos(radians(40)) ** 2;
    const diffuse = cosine * (1 + (grazing - 1) * (1 - cosine) ** 5);
    expectColor(await middle(), [diffuse / 2, diffuse / 4, diffuse], 0.003);
  });

  it.each([
    [0.5, 0],
    [0.5, 40],
    [0.8, 10],
  ])('has a GGX highlight at smoothness %f, with the light %i degrees off', async (_Glossiness, degrees) => {
    const gold = [1, 0.7, 0.3];
    studio.place(await studio.material('pbsdualsided', [], { _Color: tint(...gold), _Metallic: 1, _Glossiness }), FULL);
    addSun(studio, degrees);
    // Walter's distribution in its tangent form, and Heitz's exact Smith term, which Unity's approximates.
    const alpha = (1 - _Glossiness) ** 2;
    const [half, light] = [radians(degrees / 2), radians(degrees)];
    const distribution = alpha ** 2 / (Math.PI * Math.cos(half) ** 4 * (alpha ** 2 + Math.tan(half) ** 2) ** 2);
    const masking = 2 / (1 + Math.sqrt(1 + (alpha * Math.tan(light)) ** 2));
    const lobe = (Math.PI * distribution * masking) / 4;
    expectColor(
      await middle(),
      gold.map((channel) => channel * lobe),
      lobe * 0.04,
    );
  });

  it('leaves a dielectric 96% of its albedo, and a half-metal half of that', async () => {
    setAmbient(studio, 1);
    studio.place(await studio.material('pbsdualsided'), { position: [-0.5, 0, 0] });
    studio.place(await studio.material('pbsdualsided', [], { _Metallic: 0.5 }), { position: [0.5, 0, 0] });
    const picture = await studio.photo();
    expectColor([picture.at(-0.5, 0)[0], picture.at(0.5, 0)[0]], [0.96, 0.48]);
  });

  it('reaches the back of a dual-sided surface', async () => {
    studio.place(await matte(), { ...FULL, rotation: turn(0, 180) });
    addSun(studio);
    expectColor(await middle(), WHITE);
  });

  it("thins glass's diffuse light by alpha, and what lies behind by that and its reflectivity", async () => {
    setAmbient(studio, 1);
    studio.place(await studio.flat([0, 0, 1]), { ...FULL, position: [0, 0, 1] });
    const glass = { _Color: [1, 0, 0, 0.5], _SpecularColor: tint(0.2, 0.2, 0.2) };
    expectColor((await show('pbsrimtransparentspecular', [], { ...glass, _RimColor: BLACK })).at(0, 0), [0.4, 0, 0.4]);
  });
});

// With no light, these show their emission alone.
describe('effects', () => {
  it('raises the rim to its power', async () => {
    const properties = { _RimColor: tint(1, 0.5, 0), _RimPower: 2 };
    const rim = (1 - Math.cos(radians(70))) ** 2;
    expectColor((await show('pbsrim', [], properties, { rotation: turn(0, 70) })).at(0, 0), [rim, rim / 2, 0]);
  });

  it('projects along the axes, and weights them by a power of the normal', async () => {
    // One texel for each metre: red where U is positive, and green where it is negative.
    const _EmissionMap = await texels(studio, [RED, GREEN]);
    const properties = { _EmissionMap, _EmissionColor: WHITE, _MainTex_ST: [0.5, 0.5, 0, 0], _TriBlendPower: 2 };
    const picture = await show('pbstriplanar', ['_EMISSIONTEX'], properties, { rotation: turn(0, -30), scale: 2 });
    // The face looks to +X and -Z, so U is z along X and x along Z. Off the origin, they can differ in sign.
    expectColor(picture.at(0.4, 0), [1, 0, 0]);
    expectColor(picture.at(-0.4, 0), [0, 1, 0]);
    studio.clear();
    const pose = { rotation: turn(0, -30), position: [0, 0, 0.5], scale: 2 };
    expectColor((await show('pbstriplanar', ['_EMISSIONTEX'], properties, pose)).at(-0.4, 0), [0.25, 0.75, 0]);
  });

  it('cuts behind each slicer, and fades its edge with the distance', async () => {
    const planes = [
      [1, 0, 0, 0],
      [0, -1, 0, 0.75],
      [0, 0, 0, 0],
      [0, 0, 1, -9],
    ];
    const properties = {
      _Slicers: { vectors: planes },
      _EdgeTransitionEnd: 0.5,
      _EmissionColor: BLUE,
      _EdgeEmissionColor: RED,
    };
    const picture = await show('pbsslice', [], properties);
    expect([picture.at(-0.05, 0)[3], picture.at(0.7, 0.8)[3]]).toEqual([0, 0]);
    expectColor(picture.at(0.11, -0.5), [1 - 7 / 32, 0, 7 / 32, 1]);
    expectColor(picture.at(0.7, -0.5), BLUE);
  });

  it('scales a colour mask down only where its channels sum to more than one', async () => {
    const _ColorMask = await texels(studio, [
      [0.4, 0, 0, 0],
      [1, 1, 0, 0],
    ]);
    const picture = await show('pbscolormask', [], { _ColorMask, _EmissionColor: BLUE, _EmissionColor1: RED });
    expectColor(picture.at(-0.5, 0), [0, 0, 0.4]);
    expectColor(picture.at(0.5, 0), [0.5, 0, 0.5]);
  });

  it('lets the highest ground of a splat show most', async () => {
    const _PackedHeightMap = await texels(studio, [[1, 0.8, 0.4, 0]]);
    const glows = { _EmissionColor: RED, _EmissionColor1: GREEN, _EmissionColor2: BLUE };
    const picture = await show('pbscolorsplat', ['_HEIGHTMAP'], {
      ...glows,
      _PackedHeightMap,
      _HeightTransitionRange: 0.4,
    });
    expectColor(picture.at(0, 0), [2 / 3, 1 / 3, 0]);
  });

  it('binds all sixteen maps of a splat at once', async () => {
    const keywords = ['_HEIGHTMAP', '_PACKED_NORMALMAP', '_EMISSIONTEX', '_SPECULARMAP'];
    const properties = { _EmissionColor3: WHITE, _EmissionMap3: await texels(studio, [GREEN]) };
    expectColor((await show('pbscolorsplatspecular', keywords, properties)).at(0, 0), [0, 0.25, 0]);
  });

  it('multiplies the lerp by its map when asked to', async () => {
    const properties = {
      _LerpTex: await texels(studio, [[0.6, 0, 0, 0]]),
      _Lerp: 0.5,
      _EmissionColor: RED,
      _EmissionColor1: BLUE,
    };
    expectColor((await show('pbslerp', ['_LERPTEX', '_MULTI_VALUES'], properties)).at(0, 0), [0.7, 0, 0.3]);
  });

  it('reads each map through its own UV set and tiling', async () => {
    const moreUvs = [0.1, 0.3, 0.6].map((u) => Array(4).fill([u, 0]).flat());
    const map = await texels(studio, [BLACK, RED, GREEN, BLUE]);
    const first = { _EmissionMap: map, _EmissionColor: WHITE, _EmissionUV: 2 };
    const second = { _SecondaryEmissionMap: map, _SecondaryEmissionColor: WHITE, _SecondaryEmissionUV: 3 };
    const properties = { ...first, ...second, _SecondaryEmissionMap_ST: [1, 1, 0.25, 0] };
    const mesh = await studio.mesh({ ...quad(), moreUvs });
    expectColor((await show('pbsmultiuv', ['_DUAL_EMISSIONTEX'], properties, FULL, { mesh })).at(0, 0), [1, 0, 1]);
  });

  it('glows by how close the scene lies behind an intersection', async () => {
    const wall = await studio.flat([0, 0, 0]);
    for (const [x, z] of [
      [-0.7, 0.05],
      [0, 0.3],
      [0.7, 0.8],
    ]) {
      studio.place(wall, { position: [x, 0, z], scale: 0.5 });
    }
    const band = { _BeginTransitionEnd: 0.2, _EndTransitionStart: 0.4, _EndTransitionEnd: 1.2 };
    const picture = await show('pbsintersect', [], band);
    expectColor(
      [-0.7, 0, 0.7].map((x) => picture.at(x, 0)[0]),
      [0.25, 1, 0.5],
    );
  });

  it('moves and lights vertices by their distance from each point', async () => {
    const picture = await show(
      'pbsdistancelerp',
      ['OVERRIDE_DISPLACE_DIRECTION'],
      {
        _PointCount: 1,
        // All four corners lie 1.5 m from it.
        _Points: { vectors: [[0, 0, Math.sqrt(1.75), 0]] },
        _TintColors: { vectors: [GREEN] },
        _DisplaceDistanceFrom: 2,
        _DisplaceMagnitudeTo: 1,
        _EmissionDistanceFrom: 3,
        _EmissionColorTo: WHITE,
      },
      {},
    );
    expect([0.8, 0.7, -0.2, -0.3].map((y) => picture.at(0, y)[3])).toEqual([0, 1, 1, 0]);
    expectColor(picture.at(0, 0), [0, 0.5, 0]);
  });
});

describe('shadows', () => {
  /** The light on a wall behind an unseen caster, which is 0.5 m wide, at x = -0.5 and half a metre before it. */
  async function wallBehind(caster) {
    addCastingSun(studio);
    studio.place(await matte(), FULL);
    studio.place(caster, { position: [-0.5, 0, -0.5], scale: 0.5 }, { shadowCastMode: ShadowCastMode.ShadowOnly });
    const picture = await studio.photo({ farClip: 10 });
    return [-0.125, 0.125, 0.375, 0.625].map((x) => Math.round(picture.at(x, 0)[0] / Math.SQRT1_2));
  }

  it('move with displaced vertices', async () => {
    // The caster's scale halves this: it comes 0.5 m nearer, so its shadow falls 0.5 m further right.
    const properties = {
      _VertexOffsetMap: await texels(studio, [WHITE]),
      _VertexOffsetMagnitude: 0.6,
      _VertexOffsetBias: 0.4,
    };
    expect(await wallBehind(await studio.material('pbsdisplace', ['VERTEX_OFFSET'], properties))).toEqual([1, 1, 0, 0]);
  });

  it('have the holes of a cut-out', async () => {
    const _MainTex = await texels(studio, [[1, 1, 1, 0.4], WHITE]);
    const caster = await studio.material('pbsdualsided', ['_ALBEDOTEX', '_ALPHACLIP'], { _MainTex });
    expect(await wallBehind(caster)).toEqual([1, 0, 1, 1]);
  });

  it('lack what is sliced off', async () => {
    const caster = await studio.material('pbsslice', [], { _Slicers: { vectors: [[-1, 0, 0, -0.5]] } });
    expect(await wallBehind(caster)).toEqual([0, 1, 1, 1]);
  });
});
