/** Shadow maps last from frame to frame and serve several views. These tests see that they still show the scene. */
import { beforeEach, expect, test } from 'vitest';
import {
  LayerType,
  LightType,
  RenderingContext,
  ShadowCastMode,
  ShadowType,
} from '../../interprocess/protocol/index.ts';
import { turn, useStudio } from '../support/studio.ts';
import { addCamera, addLayer, overrideMaterials, overrideTransform, renderTexture, screenFor } from '../views/props.ts';
import { configure, loggedNumbers, matte, sum } from './stage.ts';

const studio = useStudio({ args: ['-LogLevel', 'debug'] });
const QUALITY = { shadowCascades: 0, shadowResolution: 0, shadowDistance: 20, skinWeightMode: 3 };
const SHADOW = { shadowType: ShadowType.Hard, shadowNearPlane: 0.2, shadowBias: 0.125, shadowNormalBias: 0.6 };
const UNSEEN = { shadowCastMode: ShadowCastMode.ShadowOnly };
let white;

beforeEach(async () => {
  white ??= await matte(studio);
  await configure(studio, 'QualityConfig', QUALITY);
  studio.place(white, { scale: 8 });
  studio.space.header.rootTransform.position = { x: 0, y: 0, z: -5 };
});

/** Two metres from the wall, so a caster halfway there throws its shadow at twice its own x and y. */
function addLamp(type = LightType.Spot) {
  const transform = studio.space.addTransform({ position: [0, 0, -2] });
  studio.space.addLight(transform, { ...SHADOW, type, range: 20, spotAngle: 100 });
  return transform;
}

const casterPose = (x, y) => ({ position: [x / 2, y / 2, -1], scale: 0.15 });
const addCaster = (x, y, material = white) => studio.place(material, casterPose(x, y), UNSEEN);
const PLACES = [-0.6, 0, 0.6].flatMap((y) => [-0.6, 0, 0.6].map((x) => [x, y]));
const darkPlaces = (picture) => PLACES.filter((place) => picture.at(...place)[0] < 0.05);
const frame = () => studio.frame({ desktopFOV: 60, nearClip: 0.1, farClip: 100 });

/** How many maps a kind of view draws during `action`, and how many of those with their still casters. */
async function mapsDrawn(viewName, action = frame) {
  const patterns = [`${viewName} view drew (\\d+) shadow`, `${viewName} view drew \\d+ shadow maps, (\\d+)`];
  const count = () => patterns.map((pattern) => sum(loggedNumbers(studio, new RegExp(pattern, 'g'))));
  const before = count();
  await action();
  return count().map((total, index) => total - before[index]);
}

async function cameraScreen(state) {
  const target = await renderTexture(studio);
  addCamera(studio, target, { renderShadows: true, ...state });
  return screenFor(studio, target);
}

test.each([
  ['spot', LightType.Spot],
  ['point', LightType.Point],
])('a moving caster is drawn over the kept depth of the still ones, under a %s light', async (_, type) => {
  const lamp = addLamp(type);
  const cutout = await studio.material('pbsmetallic', ['_ALPHATEST_ON']);
  const [still, mover] = [addCaster(-0.6, 0.6, cutout), addCaster(0, 0)];
  addCaster(0.6, 0.6);
  const screen = await cameraScreen();
  const moveTo = (x, y) => studio.space.setPose(mover.transform, casterPose(x, y));
  await screen();
  expect(darkPlaces(await screen())).toEqual([
    [0, 0],
    [-0.6, 0.6],
    [0.6, 0.6],
  ]);

  moveTo(0.6, 0);
  expect(await mapsDrawn('')).toEqual([1, 1]);
  for (const x of [-0.6, 0, 0.6]) {
    moveTo(x, -0.6);
    expect(await mapsDrawn('')).toEqual([1, 0]);
    expect(darkPlaces(await screen())).toEqual([
      [x, -0.6],
      [-0.6, 0.6],
      [0.6, 0.6],
    ]);
  }

  // One that stops counts as still again, and has to be in the kept depth when another begins to move.
  for (let waited = 0; waited < 100; waited++) await frame();
  studio.space.setPose(still.transform, casterPose(-0.6, 0));
  await frame();
  studio.space.setPose(still.transform, casterPose(0, 0));
  expect(await mapsDrawn('')).toEqual([1, 0]);
  expect(darkPlaces(await screen())).toEqual([
    [0.6, -0.6],
    [0, 0],
    [0.6, 0.6],
  ]);

  // A still caster goes, and then the light moves: the kept depth holds for neither.
  studio.space.remove('meshRenderersUpdate', mover.renderer);
  expect(darkPlaces(await screen())).toEqual([
    [0, 0],
    [0.6, 0.6],
  ]);
  studio.space.setPose(lamp, { position: [0.6, 0, -2] });
  await frame();
  studio.space.setPose(still.transform, casterPose(0, -0.6));
  expect(darkPlaces(await screen())).toEqual([
    [-0.6, -0.6],
    [0, 0.6],
  ]);
});

test('views of any context share the maps of a point light', async () => {
  addCaster(0, 0);
  const screen = await cameraScreen();
  addLamp(LightType.Point);
  await screen();
  await screen();
  expect(await mapsDrawn('', () => studio.photo().then(frame))).toEqual([0, 0]);
  const mover = addCaster(0.6, 0);
  await frame();
  studio.space.setPose(mover.transform, casterPose(0.6, 0.6));
  expect(await mapsDrawn('')).toEqual([1, 0]);
});

test('each view gets the shadows of the casters that it shows, from maps that they share', async () => {
  addLamp();
  addCaster(-0.6, -0.6);
  addLayer(studio, addCaster(0.6, -0.6).transform, LayerType.Hidden);
  overrideTransform(studio, addCaster(-0.6, 0).transform, RenderingContext.Camera, { position: [0, 0, -1] });
  const replaced = addCaster(-0.6, 0.6);
  overrideMaterials(studio, replaced.renderer, RenderingContext.Camera, [[0, await studio.flat([1, 0, 0])]]);
  const ownSpace = studio.space;
  studio.space = studio.addSpace({ isOverlay: true, isPrivate: true });
  // An overlay space starts at the user's root.
  studio.place(white, { position: [0.3, 0.3, 4], scale: 0.15 }, UNSEEN);
  studio.space = ownSpace;
  const screen = await cameraScreen();
  await screen();
  for (let round = 0; round < 3; round++) {
    expect(darkPlaces(await screen())).toEqual([
      [-0.6, -0.6],
      [0, 0],
    ]);
    expect(darkPlaces(await studio.photo())).toEqual([
      [-0.6, -0.6],
      [-0.6, 0],
      [-0.6, 0.6],
    ]);
    expect(darkPlaces(await studio.photo({ renderPrivateUI: true }))).toEqual([
      [-0.6, -0.6],
      [-0.6, 0],
      [-0.6, 0.6],
      [0.6, 0.6],
    ]);
  }
  expect((await mapsDrawn(''))[1]).toBe(0);
});

test('a caster whose centre lies outside a map still throws its shadow', async () => {
  addLamp();
  studio.place(white, { position: [10.2, 0, -1], scale: [20, 0.15, 1] }, UNSEEN);
  expect(darkPlaces(await studio.photo())).toEqual([[0.6, 0]]);
});

test('more maps than are culled at once each get their own casters', async () => {
  const lamps = PLACES.map(([x, y]) => studio.space.addTransform({ position: [x, y, -0.2] }));
  const state = { ...SHADOW, type: LightType.Point, range: 0.29, shadowNearPlane: 0.01, intensity: 3 };
  for (const lamp of lamps) studio.space.addLight(lamp, { ...state, shadowMapResolutionOverride: 64 });
  const shaded = PLACES.filter((_, index) => index % 2 === 0);
  for (const place of shaded) studio.place(white, { position: [...place, -0.1], scale: 0.1 }, UNSEEN);
  expect(darkPlaces(await studio.photo())).toEqual(shaded);
});

test("a sun's shadow keeps its very outline as the view moves", async () => {
  // A texel of this map is about 0.18 wide, which is six pixels, so the outline is a staircase of texels.
  const sun = studio.space.addTransform({ rotation: turn(0) });
  studio.space.addLight(sun, { ...SHADOW, type: LightType.Directional, shadowMapResolutionOverride: 128 });
  studio.place(white, { position: [0, 0, -1], rotation: turn(0, 0, 30), scale: 0.8 }, UNSEEN);
  const pixel = 2 / 64;
  const outlineFrom = async (pixels) => {
    const picture = await studio.photo({ position: [pixels * pixel, pixels * pixel, -5] });
    const range = Array.from({ length: 44 }, (_, index) => (index - 21.5 - pixels) * pixel);
    return range.flatMap((y) => range.map((x) => picture.at(x, y)[0]));
  };
  const first = await outlineFrom(0);
  expect([Math.min(...first) < 0.05, Math.max(...first) > 0.8]).toEqual([true, true]);
  for (const pixels of [1, 3, 8]) {
    const changes = (await outlineFrom(pixels)).map((value, index) => Math.abs(value - first[index]));
    expect(Math.max(...changes)).toBeLessThan(0.03);
  }
});
