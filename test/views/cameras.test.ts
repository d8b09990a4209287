import { beforeAll, describe, expect, test } from 'vitest';
import {
  CameraClearMode,
  CameraProjection,
  LayerType,
  make,
  RenderingContext,
} from '../../interprocess/protocol/index.ts';
import { configure } from '../lighting/stage.ts';
import { expectColor, turn, useStudio } from '../support/studio.ts';
import {
  addCamera,
  addLayer,
  addPortal,
  addRoom,
  BLACK,
  BLUE,
  card,
  GREEN,
  opaque,
  overrideTransform,
  RED,
  renderTexture,
  screenFor,
  WALL_COLORS,
  WHITE,
  xyz,
  YELLOW,
} from './props.ts';

const studio = useStudio();
// On a busy machine the renderer would redraw between frames, and count those views too.
beforeAll(() => configure(studio, 'RenderDecouplingConfig', { decoupleActivateInterval: 1000 }));

describe('cameras', () => {
  test('a render texture is answered, and is new only when its size is', async () => {
    const { id, reply } = await renderTexture(studio, 8);
    expect(reply.instanceChanged).toBe(true);
    expect((await renderTexture(studio, 8, 8, id)).reply.instanceChanged).toBe(false);
    expect((await renderTexture(studio, -3, 1e6, id)).reply.instanceChanged).toBe(true);
  });

  test('a camera draws upright, also after its texture is resized, and stops when that is unloaded', async () => {
    const target = await renderTexture(studio);
    await card(studio, RED, { position: [0.5, 0.5, 0] });
    addCamera(studio, target, { backgroundColor: opaque(BLUE) });
    const look = screenFor(studio, target);
    for (const size of [32, 16]) {
      await renderTexture(studio, size, size, target.id);
      const picture = await look();
      expectColor(picture.at(0.5, 0.5), RED);
      for (const [x, y] of [
        [-0.5, 0.5],
        [0.5, -0.5],
      ])
        expectColor(picture.at(x, y), BLUE);
    }
    expect((await studio.frame()).performance.renderedCameras).toBe(1);
    studio.host.send(make.UnloadRenderTexture({ assetId: target.id }));
    await renderTexture(studio);
    expectColor((await look()).at(0.5, 0.5), WHITE);
    expect((await studio.frame()).performance.renderedCameras).toBe(0);
  });

  test('its lens follows the field of view, and the scale only if asked to', async () => {
    const target = await renderTexture(studio);
    await card(studio, RED, { scale: 2 });
    const set = addCamera(studio, target, { pose: { position: [0, 0, -2], scale: 4 } });
    const look = screenFor(studio, target);
    const expectHalfWidth = async (edge) => {
      const picture = await look();
      expectColor(picture.at(edge - 0.1, 0), RED);
      expectColor(picture.at(edge + 0.1, 0), BLACK);
    };
    set({ projection: CameraProjection.Perspective, fieldOfView: 90 });
    await expectHalfWidth(1 / 2);
    set({ useTransformScale: true });
    await expectHalfWidth(1 / 4);
  });

  test('selective and exclude lists cover subtrees, and leave other views alone', async () => {
    const [first, second] = [await renderTexture(studio), await renderTexture(studio)];
    const parent = (await card(studio, RED, { position: [-0.5, 0.5, 0] })).transform;
    await card(studio, GREEN, { position: [1, 0, 0], parent });
    const child = (await card(studio, BLUE, { position: [0, -1, 0], parent }, {}, 3000)).transform;
    const other = (await card(studio, WHITE, { position: [0.5, -0.5, 0] })).transform;
    addCamera(studio, first, { selected: [parent], excluded: [child] });
    addCamera(studio, second, { selected: [other] });
    const corners = (picture) => [
      picture.at(-0.5, 0.5),
      picture.at(0.5, 0.5),
      picture.at(-0.5, -0.5),
      picture.at(0.5, -0.5),
    ];
    const expectCorners = (picture, colors) =>
      corners(picture).map((pixel, index) => expectColor(pixel, colors[index]));
    expectCorners(await screenFor(studio, first)(), [RED, GREEN, BLACK, BLACK]);
    expectCorners(await screenFor(studio, second)(), [BLACK, BLACK, BLACK, WHITE]);
    expectCorners(await studio.photo(), [RED, GREEN, BLUE, WHITE]);
    expectCorners(await studio.photo({ task: { excludeRenderList: [parent] } }), [BLACK, BLACK, BLACK, WHITE]);
    expectCorners(await studio.photo({ task: { onlyRenderList: [child] } }), [BLACK, BLACK, BLUE, BLACK]);
  });

  test('cameras share a texture by viewport and depth, and one that clears only depth draws over the picture', async () => {
    const target = await renderTexture(studio);
    const red = (await card(studio, RED, { position: [0, 0.5, 0], scale: [2, 1, 1] })).transform;
    const green = (await card(studio, GREEN, { position: [0.5, 0, 1], scale: [1, 2, 1] })).transform;
    const viewport = { x: 0.5, y: 0.25, width: 0.5, height: 0.5 };
    addCamera(studio, target, { depth: 2, viewport, clearMode: CameraClearMode.Depth, selected: [green] });
    const set = addCamera(studio, target, { depth: 1, backgroundColor: opaque(BLUE), selected: [red] });
    const look = screenFor(studio, target);
    const picture = await look();
    for (const y of [0.25, -0.25]) expectColor(picture.at(0.75, y), GREEN);
    for (const [x, y] of [
      [0.25, 0.25],
      [0.75, 0.75],
      [-0.5, 0.25],
    ])
      expectColor(picture.at(x, y), RED);
    for (const [x, y] of [
      [0.25, -0.25],
      [0.75, -0.75],
    ])
      expectColor(picture.at(x, y), BLUE);
    set({ depth: 3 });
    expectColor((await look()).at(0.75, 0.25), RED);
  });

  test('a camera that sees its own texture shows its previous picture', async () => {
    const target = await renderTexture(studio);
    await card(studio, RED, { position: [-0.5, 0, 0], scale: [1, 2, 1] });
    studio.place(target.material, { position: [0.5, 0, 0], scale: [1, 2, 1] });
    addCamera(studio, target, { doubleBuffered: true });
    const look = screenFor(studio, target);
    await look();
    await studio.frame();
    expectColor((await look()).at(0.25, 0), RED);
  });

  test('a camera below a transform override looks from the overridden pose, even one scaled to nothing', async () => {
    const target = await renderTexture(studio);
    await card(studio, RED, {});
    await card(studio, GREEN, { position: [5, 3, 0], rotation: turn(0, 90) });
    const parent = studio.space.addTransform({ position: [0, 0, -5] });
    addCamera(studio, target, { pose: { parent } });
    overrideTransform(studio, parent, RenderingContext.UserView, { position: [9, 9, 9] });
    const look = screenFor(studio, target);
    expectColor((await look()).at(0, 0), RED);
    overrideTransform(studio, parent, RenderingContext.Camera, {
      position: [0, 3, 0],
      rotation: turn(0, 90),
      scale: [0, 0, 0],
    });
    expectColor((await look()).at(0, 0), GREEN);
  });

  test('only a camera that asks for it sees private spaces, and only one that selects them sees hidden layers', async () => {
    const target = await renderTexture(studio);
    const hidden = (await card(studio, GREEN, { position: [0.5, 0, 0] })).transform;
    addLayer(studio, hidden, LayerType.Hidden);
    const secret = studio.addSpace({ isOverlay: true, isPrivate: true });
    secret.addMesh(secret.addTransform({ position: [-0.5, 0, 0] }), {
      mesh: studio.quad,
      materials: [await studio.flat(RED)],
    });
    const set = addCamera(studio, target);
    const look = screenFor(studio, target);
    for (const [state, left, right] of [
      [{}, BLACK, BLACK],
      [{ renderPrivateUI: true }, RED, BLACK],
      [{ selected: [hidden] }, BLACK, GREEN],
    ]) {
      set(state);
      const picture = await look();
      expectColor(picture.at(-0.5, 0), left);
      expectColor(picture.at(0.5, 0), right);
    }
  });

  test('states that no camera can have draw nothing, or nothing harmful', async () => {
    const target = await renderTexture(studio);
    await card(studio, RED, {});
    const set = addCamera(studio, target);
    const nan = Number.NaN;
    for (const [state, count] of [
      [{ viewport: { x: 2, y: 0, width: 1, height: nan } }, 0],
      [
        {
          viewport: { x: -1, y: -1, width: 9, height: 9 },
          nearClip: nan,
          farClip: -1,
          orthographicSize: 0,
          depth: nan,
          clearMode: 200,
        },
        1,
      ],
      [{ enabled: false }, 0],
    ]) {
      set(state);
      expect((await studio.frame()).performance.renderedCameras).toBe(count);
    }
  });
});

describe('mirrors and portals', () => {
  /** The photo stands 2 from a surface at z = 0 that fills it, so a point at z = -d shows at x / (2 + d). */
  const lookAtSurface = (options = {}) => studio.photo({ position: [0, 0, -2], fov: 90, ...options });

  async function addSurface(state = {}, pose = {}) {
    const target = await renderTexture(studio, 64);
    const surface = studio.place(target.material, { scale: 4, ...pose });
    return { target, surface, index: addPortal(studio, target, surface, state) };
  }

  test('a mirror shows what is behind the viewer on its own side, its front faces, and nothing from behind itself', async () => {
    await addSurface();
    const facingMirror = turn(0, 180);
    studio.place(await studio.flat(RED), { position: [2.5, 2.5, -3], rotation: facingMirror, scale: 2 });
    studio.place(await studio.flat(GREEN), { position: [-2.5, 2.5, -3], scale: 2 });
    await card(studio, BLUE, { position: [0, 0, 0.5], scale: 20 });
    const picture = await lookAtSurface({ clearColor: opaque(YELLOW) });
    for (const x of [0.35, 0.65]) expectColor(picture.at(x, 0.5), RED);
    for (const [x, y] of [
      [0.25, 0.5],
      [0.75, 0.5],
      [-0.5, 0.5],
      [0.5, -0.5],
    ])
      expectColor(picture.at(x, y), YELLOW);
  });

  test('it clips along its own plane when seen at an angle', async () => {
    // Turned by 45°, it shows what lies towards -X. The long bar pierces it above the origin.
    const { target } = await addSurface({}, { rotation: turn(0, 45), scale: 0.01 });
    await card(studio, RED, { position: [-3, 0, 1], rotation: turn(0, 90) });
    await card(studio, BLUE, { position: [0, 1, 0], rotation: turn(0, 90), scale: [20, 0.5, 1] });
    await lookAtSurface();
    const picture = await screenFor(studio, target)();
    // The image of (x, y, z) is (-z, y, -x).
    expectColor(picture.at(-1 / 5, 0), RED);
    expectColor(picture.at(1 / 5, 0), BLACK);
    expectColor(picture.at(0.5, 0.5), BLUE);
    expectColor(picture.at(-0.5, 0.5), BLACK);
  });

  test('it has its own context, far clip and clear mode, and works without perspective', async () => {
    await addSurface({
      hasFarClipValue: true,
      overrideFarClipValue: 10,
      hasCameraClearMode: true,
      overrideClearFlagValue: CameraClearMode.Color,
    });
    const moved = (await card(studio, RED, { position: [-1, 0, -3] })).transform;
    overrideTransform(studio, moved, RenderingContext.Mirror, { position: [1, 0, -3] });
    await card(studio, GREEN, { position: [0, 1, -9], scale: 0.5 });
    const picture = await studio.photo({ position: [0, 0, -2], orthographicSize: 2, clearColor: opaque(YELLOW) });
    expectColor(picture.at(0.5, 0), RED);
    for (const [x, y] of [
      [-0.5, 0],
      [0, 0.5],
    ])
      expectColor(picture.at(x, y), BLACK);
  });

  test('a portal shows the far side unmirrored, at its scale, from its plane on', async () => {
    // The far side lies around (100, 0, 0) and is twice as large.
    const portalTransform = make.RenderMatrix4x4({ m00: 0.5, m11: 0.5, m22: 0.5, m33: 1, m03: -50 });
    await addSurface({
      portalMode: true,
      portalTransform,
      portalPlanePosition: xyz([100, 0, 0]),
      portalPlaneNormal: xyz([0, 0, -1]),
    });
    studio.place(await studio.flat(RED), { position: [105, 5, 6], scale: 2 });
    await card(studio, BLUE, { position: [100, 0, -1], scale: 20 });
    const picture = await lookAtSurface();
    expectColor(picture.at(0.5, 0.5), RED);
    for (const [x, y] of [
      [-0.5, 0.5],
      [0.7, 0.5],
      [0, 0],
    ])
      expectColor(picture.at(x, y), BLACK);
  });

  test('a mirror is drawn once for each view that has it in sight, and for no other', async () => {
    await addSurface({}, { position: [0, 0, 5] });
    const count = async (position, rotation = turn(0)) => {
      studio.space.header.rootTransform = {
        position: xyz(position),
        rotation: { ...xyz(rotation), w: rotation[3] },
        scale: xyz([1, 1, 1]),
      };
      return (await studio.frame()).performance.renderedCameraPortals;
    };
    expect(await count([0, 0, 0])).toBe(1);
    expect(await count([0, 0, 0], turn(0, 180))).toBe(0);
    expect(await count([0, 0, 10], turn(0, 180))).toBe(0);
    addCamera(studio, await renderTexture(studio));
    expect(await count([0, 0, 0])).toBe(2);
  });

  test('a long mirror just above the view is out of sight, though the sphere around it is not', async () => {
    const { surface } = await addSurface({}, { position: [0, 4, 5], scale: [20, 1, 1] });
    const count = async () => (await studio.frame({ desktopFOV: 60, farClip: 100 })).performance.renderedCameraPortals;
    // Five metres ahead, the view ends 2.89 above its axis.
    expect(await count()).toBe(0);
    studio.space.setPose(surface.transform, { position: [0, 3.3, 5], scale: [20, 1, 1] });
    expect(await count()).toBe(1);
  });

  test('a mirror toggled every frame, and two that face each other, keep working', async () => {
    await addSurface({}, { position: [0, 0, -9], rotation: turn(0, 180) });
    const { target, surface, index } = await addSurface();
    await card(studio, RED, { position: [2.5, 2.5, -3], scale: 2 });
    studio.space.header.rootTransform.position.z = -2;
    await studio.frame();
    for (let round = 0; round < 20; round++) {
      studio.space.remove('cameraPortalsUpdate', index);
      expect((await studio.frame()).performance.renderedCameraPortals).toBe(0);
      addPortal(studio, target, surface);
      expect((await studio.frame()).performance.renderedCameraPortals).toBe(1);
    }
    expectColor((await lookAtSurface()).at(0.5, 0.5), RED);
  });

  test('a portal with no plane, no inverse or no surface is skipped', async () => {
    await addSurface({ planeNormal: xyz([0, 0, 0]) }, { position: [0, 0, 5] });
    await addSurface({ portalMode: true }, { position: [0, 0, 5] });
    await addSurface({ meshRendererIndex: -1 }, { position: [0, 0, 5] });
    expect((await studio.frame()).performance.renderedCameraPortals).toBe(0);
  });
});

test('a 360° photo starts at its forward direction, and turns right', async () => {
  await addRoom(studio);
  const picture = await studio.photo({ width: 64, height: 32, fov: 360, position: [0, 0, 0], rotation: turn(0, 90) });
  const [right, left, up, down, front, back] = WALL_COLORS;
  for (const [x, color] of [
    [-0.99, right],
    [-0.5, back],
    [0, left],
    [0.5, front],
    [0.99, right],
  ])
    expectColor(picture.at(x, 0), color);
  expectColor(picture.at(0.3, 0.9), up);
  expectColor(picture.at(0.3, -0.9), down);
});
