import { describe, expect, it } from 'vitest';
import { sphere } from '../../bench/wire-host/shapes.ts';
import { LightType, ShadowCastMode, ShadowType } from '../../interprocess/protocol/index.ts';
import { expectColor, useStudio } from '../support/studio.ts';
import { addSun, FULL, radians, setAmbient, texels, tint } from './lit.ts';

const studio = useStudio();

const grey = (level) => [level, level, level, 1];
const toon = (properties) => studio.material('xstoon2.0', [], properties);
/** The sum of one channel over a picture. */
const sumOf = ({ floats }, channel) => floats.reduce((sum, value, at) => (at % 4 === channel ? sum + value : sum), 0);

describe("Xiexe's toon", () => {
  const ramp = () => texels(studio, [0, 0.2, 0.4, 0.6, 1].map(grey));

  it.each([
    [10, 1],
    [70, 0.6],
    [90, 0.4],
    [120, 0.2],
  ])('reads its ramp by the half Lambert term: %i degrees gives %f', async (degrees, level) => {
    studio.place(await toon({ _Ramp: await ramp(), _Color: tint(1, 0.5, 0) }), FULL);
    addSun(studio, degrees);
    expectColor((await studio.photo()).at(0, 0), [level, level / 2, 0]);
  });

  it('makes a key light of 60% of the ambient light when there is no sun', async () => {
    studio.place(await toon({ _Ramp: await ramp() }), FULL);
    setAmbient(studio, 0.5);
    // That light comes from (1, 1, 1), behind the quad: half Lambert is 0.21.
    expectColor((await studio.photo()).at(0, 0), [0.5 * (0.4 + 0.6 * 0.2)]);
  });

  it('adds further lights through the ramp, by their falloff', async () => {
    studio.place(await toon({ _Ramp: await ramp() }), FULL);
    addSun(studio, 90);
    studio.space.addLight(studio.space.addTransform({ position: [0.4, 0, -1] }), { type: LightType.Point, range: 5 });
    const share = Math.hypot(0.4, 1) / 5;
    expectColor((await studio.photo({ size: 33 })).at(0, 0), [0.4 + (1 - share ** 6) ** 2 / (1 + 25 * share ** 2)]);
  });

  it('rounds a partial shadow off by its sharpness', async () => {
    addSun(studio, 0, { shadowType: ShadowType.Soft, shadowStrength: 0.3 });
    studio.place(await toon(), { ...FULL, position: [0, 0, -1] }, { shadowCastMode: ShadowCastMode.ShadowOnly });
    studio.place(await toon({ _ShadowSharpness: 0 }), { position: [-0.5, 0, 0] });
    studio.place(await toon({ _ShadowSharpness: 1 }), { position: [0.5, 0, 0] });
    const picture = await studio.photo({ farClip: 10 });
    expectColor([picture.at(-0.5, 0)[0], picture.at(0.5, 0)[0]], [0.7, 1]);
  });

  it('draws its outline in hundredths of an object unit, times the mask', async () => {
    const outline = { _OutlineColor: [1, 0, 0, 1], _OutlineEmissive: 1, _OutlineWidth: 20 };
    const properties = { ...outline, _OutlineMask: await texels(studio, [grey(0.6)]) };
    const material = await studio.material('xstoon2.0_outlined', ['RAMPMASK_OUTLINEMASK_THICKNESS'], properties);
    studio.place(material, { scale: 1.5 }, { mesh: await studio.mesh(sphere(48, 24)) });
    const picture = await studio.photo({ size: 128 });
    const ring = Math.PI * 1.5 ** 2 * (0.62 ** 2 - 0.5 ** 2);
    expectColor([sumOf(picture, 0) / 64 ** 2], [ring], 0.01);
    expectColor(picture.at(0, 0), [0, 0, 0, 1]);
  });

  it('dithers alpha into that share of the pixels', async () => {
    studio.place(await studio.material('xstoon2.0 dithered', [], { _Color: [1, 1, 1, 0.3] }), FULL);
    expect(sumOf(await studio.photo(), 3) / 64 ** 2).toBe(19 / 64);
  });

  it('draws wires one pixel wide, along the first two edges of each triangle', async () => {
    const mesh = await studio.mesh({ positions: [-0.51, -0.51, 0, -0.51, 0.49, 0, 0.49, 0.49, 0], indices: [0, 1, 2] });
    studio.place(await studio.material('xstoon2.0_wireframeoverride'), {}, { mesh });
    expectColor([sumOf(await studio.photo(), 3)], [64], 1.5);
  });
});

it.each([
  [30, 1],
  [60, 0.5],
  [80, 0],
])('the standard toon rounds the cosine of %i degrees to %f', async (degrees, band) => {
  studio.place(await studio.material('toonstandard'), FULL);
  addSun(studio, degrees);
  expectColor((await studio.photo()).at(0, 0), [band]);
});

describe('fur', () => {
  /** How far the fur of a sphere of radius 0.5 reaches to the right and to the left. */
  async function reachOf(stem, properties) {
    studio.place(await studio.material(stem, [], { _FurLength: 0.4, ...properties }), {}, { mesh: studio.sphere });
    const { floats } = await studio.photo({ width: 200, height: 1, orthographicSize: 1 / 200 });
    const covered = Array.from({ length: 200 }, (_, x) => floats[x * 4 + 3] > 0);
    return [covered.lastIndexOf(true) / 100 - 0.99, 1 - covered.indexOf(true) / 100];
  }

  it('reaches its length', async () => {
    expectColor(await reachOf('furfx 3.0 10layer', {}), [0.9, 0.9], 0.015);
  });

  it("grows no higher than its texture's alpha", async () => {
    const _MainTex = await texels(studio, [[1, 1, 1, 0.65]]);
    expectColor(await reachOf('furfx 3.0 10layer', { _MainTex }), [0.74, 0.74], 0.015);
  });

  it('bends with the square of the height', async () => {
    const properties = { _HairHardness: 0, _ForceGlobal: [1, 0, 0, 0] };
    expectColor(await reachOf('furfx basic 5layer', properties), [0.5 + 0.4 * 0.95 ** 2, 0.5], 0.015);
  });

  it('blends its shells from the skin outward', async () => {
    const _NoiseTex = await texels(studio, [grey(0.6)]);
    const hair = { _NoiseTex, _HairColoring: 0.5, _HairShading: 1, _EdgeFade: 0.4, _SpecColor: [0, 0, 0, 1] };
    studio.place(await studio.material('furfx basic 5layer', [], hair), FULL);
    addSun(studio, 70);
    const coat = [0.25, 0.5, 0.75, 0.95].reduce((below, height) => {
      const alpha = 0.6 - 0.4 * height ** 2;
      return below * (1 - alpha) + (1 - 0.3 - (1 - height) ** 4) * alpha;
    }, 1);
    expectColor((await studio.photo()).at(0, 0), [coat * 2 * Math.cos(radians(70))], 0.004);
  });
});
