// With MSAA a triangle is shaded in pixels whose centre it misses. Each sliver here covers one sample in four.
import { expect, test } from 'vitest';
import { LightType, TextureFilterMode } from '../../interprocess/protocol/index.ts';
import { matte } from '../lighting/stage.ts';
import { WireTexture } from '../renderer/texture-commands.ts';
import { turn, useStudio } from '../support/studio.ts';
import { addSun } from './lit.ts';

const studio = useStudio();
const PIXEL = 2 / 64;

/**
 * An upright strip from 0.1 to 0.2 of the way across a column of pixels, whose leftmost sample lies at 0.125. A value
 * that runs from a to b across it is extrapolated to a + 4 (b - a) at the pixels' centres.
 */
function sliver(left, right) {
  const across = (name, fallback) => [left, left, right, right].flatMap((side) => side[name] ?? fallback);
  const [near, far] = [left.z ?? 0, right.z ?? 0];
  return studio.mesh({
    positions: [0.1 * PIXEL, -1, near, 0.1 * PIXEL, 1, near, 0.2 * PIXEL, 1, far, 0.2 * PIXEL, -1, far],
    normals: across('normal', [0, 0, -1]),
    tangents: across('tangent', [1, 0, 0, 1]),
    colors: across('color', [1, 1, 1, 1]),
    indices: [0, 1, 2, 0, 2, 3],
  });
}

/** The colour that the strip gave its sample. */
async function shadeOf(material, mesh) {
  studio.place(material, {}, { mesh });
  const [red, green, blue, alpha] = (await studio.photo()).at(PIXEL / 2, PIXEL / 2).map((value) => value * 4);
  expect(alpha).toBeCloseTo(1);
  return [red, green, blue];
}

function expectBetween(value, low, high) {
  expect(value).toBeGreaterThanOrEqual(low - 0.01);
  expect(value).toBeLessThanOrEqual(high + 0.01);
}

test('vertex colours stay between those of the corners', async () => {
  const mesh = await sliver({ color: [0, 1, 0, 1] }, { color: [1, 0, 0, 1] });
  const [red, green] = await shadeOf(await studio.material('unlit', ['_VERTEXCOLORS'], {}, 2000), mesh);
  expectBetween(red, 0, 1);
  expectBetween(green, 0, 1);
});

test('normals that all lean away from a highlight give no firefly', async () => {
  addSun(studio);
  const mesh = await sliver({ normal: [-0.8, 0, -0.6] }, { normal: [-0.6, 0, -0.8] });
  const metal = await studio.material('pbsmetallic', [], { _Color: [1, 1, 1, 1], _Metallic: 1, _Glossiness: 0.7 });
  // GGX with a width of 0.09 gives 0.014 at the nearer normal, 37 degrees off, and 31 head on.
  expectBetween((await shadeOf(metal, mesh))[0], 0, 0.02);
});

test('a strip that is seen edge-on takes no light from a lamp that does not reach it', async () => {
  const lamp = studio.space.addTransform({ position: [0, 0, 1.9] });
  studio.space.addLight(lamp, { type: LightType.Point, range: 1.35, intensity: 10 });
  const mesh = await sliver({ z: 0 }, { z: 0.5 });
  expectBetween((await shadeOf(await matte(studio), mesh))[0], 0, 0);
});

test.each([
  ['unlit', ['_TEXTURE'], '_Tex'],
  ['matcap', [], '_MainTex'],
  ['pbstriplanar', ['_WORLDSPACE', '_EMISSIONTEX'], '_EmissionMap'],
])('%s keeps its mip level along the edges of triangles', async (shader, keywords, map) => {
  // At a little under one texel a pixel the first level, which is red, is magnified. Any other is green.
  const texture = await new WireTexture(studio).format({ width: 60, height: 60, mipmapCount: 2 });
  await texture.data(Array(30 * 30).fill([0, 255, 0, 255]), { startMipLevel: 1 });
  await texture.data(Array(60 * 60).fill([255, 0, 0, 255]));
  await texture.sample({ filterMode: TextureFilterMode.Trilinear });
  // Each shader maps the square from -1 to 1 onto the whole texture, or a little less.
  const corners = [
    [-1, -1],
    [-1, 1],
    [1, 1],
    [1, -1],
  ].map(([x, y]) => [x / 4, y / 4]);
  const mesh = await studio.mesh({
    positions: corners.flatMap(([x, y]) => [x, y, 0]),
    normals: corners.flatMap(([x, y]) => [x, y, -1]),
    uvs: corners.flatMap(([x, y]) => [x / 2, y / 2]),
    indices: [0, 1, 2, 0, 2, 3],
  });
  const properties = { [map]: texture.value, _EmissionColor: [1, 1, 1, 1], _MainTex_ST: [0.5, 0.5, 0, 0] };
  studio.place(await studio.material(shader, keywords, properties, 2000), { rotation: turn(0, 0, 20) }, { mesh });
  const picture = await studio.photo();
  expect(picture.at(0, 0)[0]).toBeCloseTo(1, 1);
  expect(Math.max(...picture.floats.filter((_, at) => at % 4 === 1))).toBeLessThan(0.01);
});
