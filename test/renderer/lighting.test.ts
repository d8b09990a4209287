import { describe, expect, it } from 'vitest';
import { updateMaterials } from '../../bench/wire-host/materials.ts';
import { LightType, make } from '../../interprocess/protocol/index.ts';
import { expectColor, fromSrgb, turn, useStudio } from '../support/studio.ts';

const studio = useStudio();
const grey = (value) => [value, value, value];

/** White, with no specular reflection. Burley's term is 1 for it while light and eye are both well above the surface. */
const chalk = (where = studio) => where.material('pbsspecular', [], { _SpecColor: [0, 0, 0, 1], _Glossiness: 0 });

const falloff = (distance, range) =>
  distance < range ? (1 - (distance / range) ** 6) ** 2 / (1 + 25 * (distance / range) ** 2) : 0;

describe('lights', () => {
  it('a directional one gives the cosine times lin(colour x intensity)', async () => {
    studio.place(await chalk(), { scale: 2 });
    const color = { x: 1, y: 0.5, z: 0, w: 1 };
    studio.space.addLight(studio.space.addTransform({ rotation: turn(45) }), {
      type: LightType.Directional,
      color,
      intensity: 1.5,
    });
    expectColor(
      (await studio.photo()).at(0, 0),
      [1.5 ** 2.2, fromSrgb(0.75), 0].map((value) => value * Math.SQRT1_2),
      0.02,
    );
  });

  it('a point one fades with distance, ends at its range, and follows its transform', async () => {
    studio.place(await chalk(), { scale: 2 });
    const transform = studio.space.addTransform({ position: [0, 0, -0.5] });
    studio.space.addLight(transform, { type: LightType.Point, range: 1 });
    const picture = await studio.photo({ size: 65 });
    expectColor(picture.at(0, 0), grey(falloff(0.5, 1)), 0.003);
    expectColor(picture.at(0.95, 0), grey(0), 0);
    studio.space.setPose(transform, { position: [0, 0, -0.25] });
    expectColor((await studio.photo({ size: 65 })).at(0, 0), grey(falloff(0.25, 1)), 0.003);
  });

  it('a spot one lights only its cone', async () => {
    studio.place(await chalk(), { scale: 2 });
    // Half of its angle has a tangent of 0.25, so from 2 away its disc has a radius of 0.5.
    const spotAngle = (2 * Math.atan(0.25) * 180) / Math.PI;
    studio.space.addLight(studio.space.addTransform({ position: [0, 0, -2] }), {
      type: LightType.Spot,
      range: 20,
      spotAngle,
    });
    const picture = await studio.photo({ size: 65 });
    expectColor(picture.at(0, 0), grey(falloff(2, 20)));
    expect(picture.at(0.4, 0)[0]).toBeGreaterThan(0.3);
    expectColor(picture.at(0.55, 0), grey(0), 0);
  });

  const withoutSubgroups = useStudio({ env: { ANTINODE_GPU_WITHOUT: 'subgroups' } });

  it.each([
    ['with', studio],
    ['without', withoutSubgroups],
  ])('300 of them add up at every pixel, whichever clusters they cross, %s subgroups', async (_, studio) => {
    studio.place(await chalk(studio), { scale: 12 });
    const positions = Array.from({ length: 300 }, (_, index) => [
      5 * Math.sin(index * 12.9),
      5 * Math.sin(index * 7.3 + 1),
      -0.6,
    ]);
    for (const position of positions) {
      studio.space.addLight(studio.space.addTransform({ position }), { type: LightType.Point, range: 1 });
    }
    const picture = await studio.photo({ size: 48, fov: 90 });
    let brightest = 0;
    for (let pixel = 0; pixel < 48 * 48; pixel++) {
      const [x, y] = [pixel % 48, Math.floor(pixel / 48)].map((index) => (index + 0.5) / 24 - 1);
      // Pixels that the quad's two triangles share are lit at their centroids.
      if (x === y) continue;
      const distances = positions.map(([lightX, lightY]) => Math.hypot(lightX - x * 5, lightY - y * 5, 0.6));
      const expected = distances.reduce((sum, distance) => sum + (falloff(distance, 1) * 0.6) / distance, 0);
      expectColor(picture.at(x, y), grey(expected), 0.002 + expected * 0.03);
      brightest = Math.max(brightest, expected);
    }
    expect(brightest).toBeGreaterThan(0.3);
  });
});

describe('surroundings', () => {
  it('ambient light follows its spherical harmonics', async () => {
    const [sh0, sh1, sh3] = [
      { x: 1, y: 1, z: 1 },
      { x: 0.5, y: 0, z: 0 },
      { x: 0, y: 0.5, z: 0 },
    ];
    studio.space.header.ambientLight = make.RenderSH2({ sh0, sh1, sh3 });
    studio.place(await chalk(), { scale: 2 }, { mesh: studio.sphere });
    const picture = await studio.photo({ size: 100 });
    const [flat, slope] = [0.2820948, 0.5 * 0.4886025];
    expectColor(picture.at(0.01, 0.71), [flat + slope * 0.71, flat, flat]);
    expectColor(picture.at(-0.71, 0.01), [flat, flat - slope * 0.71, flat]);
  });

  it('the procedural sky is blue above, brightest at the sun, and ground below', async () => {
    const properties = { _SunDirection: [0.6, 0.6, Math.sqrt(0.28), 0], _GroundColor: [1, 0, 0, 1], _SunSize: 0.1 };
    studio.space.header.skyboxMaterialAssetId = await studio.material(
      'proceduralskybox',
      ['_SUNDISK_SIMPLE'],
      properties,
    );
    const picture = await studio.photo({ fov: 120 });
    const [red, , blue] = picture.at(-0.5, 0.8);
    expect(blue).toBeGreaterThan(2 * red);
    const sun = 0.6 / Math.sqrt(0.28) / Math.tan(Math.PI / 3);
    expect(picture.at(sun, sun)[0]).toBeGreaterThan(50 * red);
    expect(picture.at(0, -0.8)[0]).toBeGreaterThan(50 * picture.at(0, -0.8)[1]);
  });

  it('a mirror ball reflects each side of the sky, and follows a change to it', async () => {
    const sky = await studio.material('proceduralskybox', ['_SUNDISK_NONE'], { _SunDirection: [0.995, 0.1, 0, 0] });
    studio.space.header.skyboxMaterialAssetId = sky;
    const chrome = await studio.material('pbsmetallic', [], { _Metallic: 1, _Glossiness: 1 });
    const { transform } = studio.place(chrome, { scale: 2 });
    const skyTowards = async (rotation) =>
      (await studio.photo({ size: 3, fov: 1, position: [0, 0, -50], rotation })).at(0, 0).slice(0, 3);
    for (const [pitch, yaw] of [
      [-40, 130],
      [-25, 230],
      [40, 180],
    ]) {
      // The mirror's normal lies halfway between the eye and the direction that it is to reflect.
      const [a, b] = [pitch, yaw].map((degrees) => (degrees * Math.PI) / 180);
      const normal = [Math.cos(a) * Math.sin(b), -Math.sin(a), Math.cos(a) * Math.cos(b) - 1];
      const rotation = [normal[1], -normal[0], 0, Math.hypot(...normal) - normal[2]];
      studio.space.setPose(transform, { rotation, scale: 2 });
      expectColor((await studio.photo({ size: 3 })).at(0, 0), await skyTowards(turn(pitch, yaw)), 0.02);
    }
    await updateMaterials(studio.host, [{ id: sky, properties: { _Exposure: 0 } }]);
    expectColor((await studio.photo({ size: 3 })).at(0, 0), grey(0), 0);
  });
});
