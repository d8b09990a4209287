/** What the tests of views put in a studio. */
import {
  CameraClearMode,
  CameraPortalStateRow,
  CameraProjection,
  CameraStateRow,
  MaterialOverrideStateRow,
  make,
  packedTexture,
  ReflectionProbeClear,
  ReflectionProbeStateRow,
  ReflectionProbeTimeSlicingMode,
  ReflectionProbeType,
  RenderMaterialOverrideStateRow,
  RenderTransformOverrideStateRow,
  TextureAssetType,
  TextureFilterMode,
} from '../../interprocess/protocol/index.ts';
import { turn } from '../support/studio.ts';

export const [RED, GREEN, BLUE, WHITE, BLACK] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 1, 1],
  [0, 0, 0],
];
export const [YELLOW, CYAN, MAGENTA] = [
  [1, 1, 0],
  [0, 1, 1],
  [1, 0, 1],
];
export const xyz = ([x, y, z]) => ({ x, y, z });
export const opaque = ([x, y, z]) => ({ x, y, z, w: 1 });

/** A square of a flat colour that shows from both sides. */
export async function card(studio, color, pose, properties = {}, queue = undefined) {
  return studio.place(await studio.flat(color, { _Cull: 0, ...properties }, queue), pose);
}

/** A render texture, with a material that shows it. */
export async function renderTexture(studio, width = 32, height = width, id = studio.nextId++) {
  const size = { x: width, y: height };
  studio.host.send(make.SetRenderTextureFormat({ assetId: id, size, filterMode: TextureFilterMode.Point }));
  const reply = await studio.host.reply('RenderTextureResult', ({ assetId }) => assetId === id);
  const texture = packedTexture.pack(TextureAssetType.RenderTexture, id);
  return { id, texture, reply, material: await studio.material('unlit', ['_TEXTURE'], { _Tex: { texture } }, 2000) };
}

/** Photographs a render texture on a screen far from everything else. */
export function screenFor(studio, { material }) {
  const x = 1000 + 10 * studio.nextId++;
  studio.place(material, { position: [x, 0, 0], scale: 2 });
  return () => studio.photo({ size: 32, position: [x, 0, -5] });
}

/** By default it sees what the studio's photos see. Returns a function that changes its state. */
export function addCamera({ space }, target, { pose = { position: [0, 0, -5] }, ...initial } = {}) {
  const renderableIndex = space.add('camerasUpdate', space.addTransform(pose, pose.parent));
  const set = (changes) => {
    const { selected = [], excluded = [], ...state } = { ...initial, ...changes };
    space.push('camerasUpdate', 'states', CameraStateRow, {
      renderableIndex,
      renderTextureAssetId: target.id,
      enabled: true,
      projection: CameraProjection.Orthographic,
      orthographicSize: 1,
      nearClip: 0.1,
      farClip: 100,
      clearMode: CameraClearMode.Color,
      backgroundColor: opaque(BLACK),
      viewport: { x: 0, y: 0, width: 1, height: 1 },
      selectiveRenderCount: selected.length,
      excludeRenderCount: excluded.length,
      ...state,
    });
    space.pushInts('camerasUpdate', 'transformIds', [...selected, ...excluded]);
  };
  set({});
  return set;
}

/** By default a mirror that faces -Z, as the studio's quad does. */
export function addPortal({ space }, target, { transform, renderer }, state = {}) {
  const renderableIndex = space.add('cameraPortalsUpdate', transform);
  space.push('cameraPortalsUpdate', 'states', CameraPortalStateRow, {
    renderableIndex,
    meshRendererIndex: renderer,
    renderTextureId: target.id,
    planeNormal: xyz([0, 0, -1]),
    planeOffset: 0.001,
    ...state,
  });
  return renderableIndex;
}

export function overrideTransform({ space }, transform, context, { position, rotation, scale }) {
  const renderableIndex = space.add('renderTransformOverridesUpdate', transform);
  space.push('renderTransformOverridesUpdate', 'states', RenderTransformOverrideStateRow, {
    renderableIndex,
    context,
    ...(position && { hasPositionOverride: true, positionOverride: xyz(position) }),
    ...(rotation && { hasRotationOverride: true, rotationOverride: { ...xyz(rotation), w: rotation[3] } }),
    ...(scale && { hasScaleOverride: true, scaleOverride: xyz(scale) }),
  });
  return renderableIndex;
}

export function overrideMaterials({ space }, packedMeshRendererIndex, context, replacements) {
  const part = 'renderMaterialOverridesUpdate';
  const renderableIndex = space.add(part, space.addTransform());
  const materrialOverrideCount = replacements.length;
  space.push(part, 'states', RenderMaterialOverrideStateRow, {
    renderableIndex,
    packedMeshRendererIndex,
    context,
    materrialOverrideCount,
  });
  for (const [materialSlotIndex, materialAssetId] of replacements) {
    space.push(part, 'materialOverrideStates', MaterialOverrideStateRow, { materialSlotIndex, materialAssetId });
  }
  return renderableIndex;
}

export function addProbe({ space }, { position = [0, 0, 0], ...state } = {}) {
  const transform = space.addTransform({ position });
  const renderableIndex = space.add('reflectionProbesUpdate', transform);
  space.push('reflectionProbesUpdate', 'states', ReflectionProbeStateRow, {
    renderableIndex,
    type: ReflectionProbeType.OnChanges,
    timeSlicingMode: ReflectionProbeTimeSlicingMode.NoTimeSlicing,
    clearFlags: ReflectionProbeClear.Color,
    cubemapAssetId: -1,
    intensity: 1,
    boxSize: xyz([10, 10, 10]),
    resolution: 32,
    nearClip: 0.1,
    farClip: 100,
    hDR: true,
    ...state,
  });
  return { transform, renderableIndex };
}

/** Call it at most once a frame. */
export function addLayer({ space }, transform, type) {
  space.pushInts('layersUpdate', 'layerAssignments', [type]);
  return space.add('layersUpdate', transform);
}

/** For +X, -X, +Y, -Y, +Z and -Z. */
export const WALL_COLORS = [RED, CYAN, GREEN, MAGENTA, BLUE, YELLOW];

/** A cube of side 20 around the origin. Returns the transforms of its walls. */
export async function addRoom(studio, colors = WALL_COLORS) {
  const walls = [];
  for (const [face, color] of colors.entries()) {
    const position = [0, 1, 2].map((axis) => (axis === face >> 1 ? (face & 1 ? -10 : 10) : 0));
    const rotation = [turn(0, 90), turn(90), turn(0)][face >> 1];
    walls.push((await card(studio, color, { position, rotation, scale: 20 })).transform);
  }
  return walls;
}
