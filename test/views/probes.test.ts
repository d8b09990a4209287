import { describe, expect, test } from 'vitest';
import { fromHalf } from '../../interprocess/binary/half-float.ts';
import {
  ComputeResult,
  make,
  packedTexture,
  ReflectionProbeChangeRenderTaskRow,
  ReflectionProbeSH2TaskRow,
  ReflectionProbeType,
  TextureFormat,
  ReflectionProbeTimeSlicingMode as TimeSlicing,
} from '../../interprocess/protocol/index.ts';
import { expectColor, toSrgb, turn, useStudio } from '../support/studio.ts';
import { addProbe, addRoom, BLACK, BLUE, card, GREEN, opaque, RED, WALL_COLORS, WHITE, xyz, YELLOW } from './props.ts';

const studio = useStudio();

/** It reflects all light, whatever the angle. */
const chrome = (smoothness = 1) =>
  studio.material('pbsmetallic', [], { _Color: [1, 1, 1, 1], _Metallic: 1, _Glossiness: smoothness });
const addPlate = async (pose = {}) => studio.place(await chrome(), { scale: 2, ...pose });
const colorProbe = (color, state = {}) =>
  addProbe(studio, { skyboxOnly: true, backgroundColor: opaque(color), ...state });
const requestRender = ({ renderableIndex }, uniqueId) =>
  studio.space.push('reflectionProbesUpdate', 'changedProbesToRender', ReflectionProbeChangeRenderTaskRow, {
    renderableIndex,
    uniqueId,
  });

/** Resolves with the reply, and the first level of each face and the last, as numbers. */
async function bake({ renderableIndex }, { size = 8, hdr = true, ...fields } = {}) {
  const pixelBytes = hdr ? 8 : 4;
  let end = 0;
  const place = (side) => {
    end += side * side * pixelBytes;
    return end - side * side * pixelBytes;
  };
  const mipOrigins = WALL_COLORS.map(() => [8, 4, 2, 1].map(place));
  const resultData = studio.host.heap.store(new Uint8Array(end));
  const task = make.ReflectionProbeRenderTask({
    renderableIndex,
    renderTaskId: studio.nextId++,
    size,
    hdr,
    mipOrigins,
    resultData,
    ...fields,
  });
  await studio.host.submit({ renderSpaces: [{ ...studio.space.takeUpdate(), reflectionProbeRenderTasks: [task] }] });
  const { success } = await studio.host.reply(
    'ReflectionProbeRenderResult',
    (reply) => reply.renderTaskId === task.renderTaskId,
  );
  const bytes = studio.host.heap.bytes(resultData).slice();
  const texel = (face, level, index) => {
    const { buffer } = bytes.slice(mipOrigins[face][level] + index * pixelBytes).slice(0, pixelBytes);
    return hdr ? Array.from(new Uint16Array(buffer), fromHalf) : [...new Uint8Array(buffer)];
  };
  return {
    success,
    texel,
    firstLevels: Uint8Array.from(mipOrigins.flatMap(([from, to]) => [...bytes.subarray(from, to)])),
  };
}

async function harmonicsOf(reflectionProbeRenderableIndex) {
  const { space, host } = studio;
  const renderableIndex = space.add('reflectionProbeSH2Taks', space.addTransform());
  space.push('reflectionProbeSH2Taks', 'tasks', ReflectionProbeSH2TaskRow, {
    renderableIndex,
    reflectionProbeRenderableIndex,
  });
  const update = space.takeUpdate();
  const tasks = host.heap.store(host.heap.bytes(update.reflectionProbeSH2Taks.tasks).slice());
  update.reflectionProbeSH2Taks.tasks = tasks;
  await host.submit({ renderSpaces: [update] });
  return host.heap.rows(ReflectionProbeSH2TaskRow, tasks).take();
}

describe('reflections', () => {
  test('a chrome ball shows each wall where the law of reflection puts it', async () => {
    await addRoom(studio);
    studio.place(await chrome(), { scale: 2 }, { mesh: studio.sphere });
    addProbe(studio, { nearClip: 2 });
    const picture = await studio.photo();
    const [right, left, up, down, , back] = WALL_COLORS;
    for (const [x, y, color] of [
      [0.7, 0, right],
      [-0.7, 0, left],
      [0, 0.7, up],
      [0, -0.7, down],
      [0, 0, back],
    ]) {
      expectColor(picture.at(x, y), color, 0.05);
    }
  });

  test('importance, then the smaller box, decides; a probe fades over its blend distance and scales by its intensity', async () => {
    await addPlate({ scale: 8 });
    colorProbe(BLUE, { boxSize: xyz([1, 1, 1]), position: [0, 0, 0] });
    colorProbe(RED, { importance: 1, boxSize: xyz([100, 4, 4]) });
    colorProbe(GREEN, { importance: 1, boxSize: xyz([2, 2, 2]), position: [-3, 0, 0], blendDistance: 2 });
    colorProbe(WHITE, { intensity: 0.25, boxSize: xyz([2, 2, 2]), position: [3, 3, 0] });
    const picture = await studio.photo({ orthographicSize: 4 });
    expectColor(picture.at(0.05, 0), RED, 0.03);
    expectColor(picture.at(-0.75, 0), GREEN, 0.03);
    expectColor(picture.at(-0.25, 0), [0.53, 0.47, 0], 0.03);
    expectColor(picture.at(0.75, 0.75), [0.25, 0.25, 0.25], 0.03);
    expectColor(picture.at(-0.75, -0.9), [0, 0, 0], 0.03);
  });

  test('box projection makes a flat mirror show the wall opposite each of its points', async () => {
    await addPlate({ scale: 10, position: [0, 0, 4] });
    await card(studio, RED, { position: [3, 0, -5], scale: 2 });
    for (const useBoxProjection of [false, true]) {
      addProbe(studio, { useBoxProjection, importance: Number(useBoxProjection), resolution: 256 });
      const picture = await studio.photo({ position: [0, 0, 0], orthographicSize: 5 });
      expectColor(picture.at(0.6, 0), useBoxProjection ? RED : BLACK, 0.03);
      for (const x of [-0.6, 0.3, 0.9]) expectColor(picture.at(x, 0), BLACK, 0.03);
    }
  });

  test('an on-change probe keeps its picture until asked, and every request is answered', async () => {
    await addPlate();
    const { transform } = await card(studio, RED, { position: [0, 0, -8], scale: 5 });
    const probe = addProbe(studio, { timeSlicingMode: TimeSlicing.IndividualFaces });
    expectColor((await studio.photo()).at(0, 0), RED, 0.03);
    studio.space.setPose(transform, { position: [0, 50, 0] });
    expectColor((await studio.photo()).at(0, 0), RED, 0.03);
    requestRender(probe, 71);
    const answers = [];
    for (let frame = 0; frame < 7; frame++) answers.push((await studio.frame()).renderedReflectionProbes);
    const answer = (id) => [{ renderSpaceId: studio.space.id, renderProbeUniqueId: id, requireReset: false }];
    expect(answers).toEqual([[], [], [], [], [], [], answer(71)]);
    expectColor((await studio.photo()).at(0, 0), BLACK, 0.03);

    requestRender(probe, 72);
    await studio.frame();
    studio.space.remove('reflectionProbesUpdate', probe.renderableIndex);
    expect((await studio.frame()).renderedReflectionProbes).toEqual(answer(72));
  });

  test.each([
    ['NoTimeSlicing', 1],
    ['AllFacesAtOnce', 9],
    ['IndividualFaces', 14],
  ])('a realtime probe with %s is drawn every %i frames', async (mode, period) => {
    await addPlate();
    const { transform } = await card(studio, RED, { position: [0, 50, 0] });
    addProbe(studio, { type: ReflectionProbeType.Realtime, timeSlicingMode: TimeSlicing[mode], resolution: 16 });
    await studio.photo({ size: 4 });
    studio.space.setPose(transform, { position: [0, 0, -8], scale: 8 });
    expectColor((await studio.photo({ size: 4 })).at(0, 0), period === 1 ? RED : BLACK, 0.03);
    for (let frame = 1; frame < period * 1.5; frame++) await studio.frame();
    expectColor((await studio.photo({ size: 4 })).at(0, 0), RED, 0.03);
  });
});

describe('tasks', () => {
  test('a baked cubemap has its faces in order, top row first, and lights a baked probe the same way', async () => {
    const walls = await addRoom(studio);
    await card(studio, WHITE, { position: [-2.5, 2.5, -5], scale: 5 });
    const probe = addProbe(studio);
    const { success, texel, firstLevels } = await bake(probe, { excludeTransformIds: [walls[0]] });
    expect(success).toBe(true);
    for (const face of [1, 2, 3, 4]) expectColor(texel(face, 0, 27), WALL_COLORS[face]);
    expectColor(texel(0, 0, 27), BLACK);
    // Looking along -Z, -X is on the right.
    expectColor(texel(5, 0, 8 + 6), WHITE);
    for (const index of [8 + 1, 48 + 6]) expectColor(texel(5, 0, index), YELLOW);
    const [red, green] = texel(2, 3, 0);
    expect(green).toBeGreaterThan(0.5);
    expect(red).toBeGreaterThan(0.01);

    studio.clear();
    const { texture } = await studio.texture({
      width: 8,
      height: 8,
      isCube: true,
      data: firstLevels,
      format: TextureFormat.RGBAHalf,
      profile: 0,
    });
    addProbe(studio, { type: ReflectionProbeType.Baked, cubemapAssetId: packedTexture.id(texture) });
    await addPlate({ scale: 8 });
    const picture = await studio.photo({ fov: 90, position: [0, 0, -2] });
    expectColor(picture.at(-0.5, 0.5), WHITE, 0.05);
    expectColor(picture.at(0.5, 0.5), YELLOW, 0.05);
  });

  test('without HDR it holds linear bytes', async () => {
    const { texel } = await bake(colorProbe([toSrgb(0.2), 2, 0]), { hdr: false });
    expectColor(texel(3, 1, 0), [51, 255, 0, 255], 1);
  });

  test('a task that cannot be done is answered as failed', async () => {
    const probe = addProbe(studio);
    for (const fields of [
      { size: 0 },
      { size: 16 },
      { size: 4 },
      { size: 1e6 },
      { mipOrigins: [[0]] },
      { renderableIndex: 5 },
    ]) {
      expect((await bake(probe, fields)).success).toBe(false);
      expect(studio.takeComplaints().at(-1)).toMatch(/probe render task \d+ failed/);
    }
  });

  test('spherical harmonics of a half-lit sky have their analytic values', async () => {
    // Red fills the half of all directions with x > 0, green that with y > 0, and blue all of them.
    const additive = { _SrcBlend: 1, _DstBlend: 1, _ZWrite: 0 };
    await card(studio, RED, { position: [0.2, 0, 0], rotation: turn(0, 90), scale: 150 }, additive);
    await card(studio, GREEN, { position: [0, 0.2, 0], rotation: turn(90), scale: 150 }, additive);
    const probe = addProbe(studio, { backgroundColor: opaque(BLUE), nearClip: 0.001 });
    await studio.photo({ size: 4 });
    const { result, resultData } = await harmonicsOf(probe.renderableIndex);
    expect(result).toBe(ComputeResult.Computed);
    const [whole, half] = [Math.sqrt(4 * Math.PI), Math.sqrt(3 * Math.PI) / 2];
    const expected = { sh0: [whole / 2, whole / 2, whole], sh1: [0, half, 0], sh3: [half, 0, 0] };
    for (const [name, { x, y, z }] of Object.entries(resultData))
      expectColor([x, y, z], expected[name] ?? [0, 0, 0], 0.03);
  });

  test('they are postponed for a probe with no picture, and fail without a probe', async () => {
    const probe = addProbe(studio, { type: ReflectionProbeType.Baked });
    expect((await harmonicsOf(probe.renderableIndex)).result).toBe(ComputeResult.Postpone);
    expect((await harmonicsOf(-1)).result).toBe(ComputeResult.Failed);
  });
});
