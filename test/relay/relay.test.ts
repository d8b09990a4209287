import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Capture } from '../../bootstrapper/capture/reader.ts';
import * as P from '../../interprocess/protocol/index.ts';
import { writeMaterialBatch } from '../../interprocess/protocol/material-batch.ts';
import { scratchFolder } from '../support/files.ts';
import { Rig, soon } from './rig.ts';

const { make, MaterialPropertyUpdateType: Type, MeshUploadHintFlag: Part } = P;
const floats = (updateType, propertyID, ...values) => ({
  updateType,
  propertyID,
  value: new Uint8Array(Float32Array.from(values).buffer),
});
const shader = (propertyID) => ({ updateType: Type.SetShader, propertyID, value: null });
const batch = (rig, ...targets) => writeMaterialBatch(1, targets, (data) => rig.heap.store(data));
const mesh = (rig, assetId, _flags, ...bytes) =>
  make.MeshUploadData({ assetId, uploadHint: { _flags }, buffer: rig.bytes(bytes) });
const typesOf = (commands) => commands.map(({ $type }) => $type);

test('materials reach each renderer under its own property ids, with their latest values', async () => {
  const rig = await Rig.start();
  const ask = async (...propertyNames) =>
    (await rig.upload(make.MaterialPropertyIdRequest({ propertyNames }))).propertyIDs;
  const [color, gloss] = await ask('_Color', '_Gloss');
  await rig.upload(
    batch(
      rig,
      { assetId: 1, updates: [shader(7), floats(Type.SetFloat4, color, 1, 2, 3, 4), floats(Type.SetFloat, gloss, 1)] },
      { assetId: 2, updates: [shader(7)] },
    ),
    batch(
      rig,
      { assetId: 1, updates: [floats(Type.SetFloat, gloss, 9), shader(8)] },
      { assetId: 1, isBlock: true, updates: [floats(Type.SetFloatArray, gloss, 5, 6)] },
    ),
    make.UnloadMaterial({ assetId: 2 }),
    rig.frame(),
  );
  expect(rig.renderer.of('MaterialsUpdateBatch')[0].targets[0]).toEqual([
    'material 1',
    7,
    '_Color=1,2,3,4',
    '_Gloss=1',
  ]);

  const next = await rig.replace();
  expect(await ask('_Gloss')).toEqual([gloss]);
  await rig.upload(batch(rig, { assetId: 1, updates: [floats(Type.SetFloat, gloss, 2)] }));
  expect(next.of('MaterialsUpdateBatch').map(({ targets }) => targets)).toEqual([
    [
      ['material 1', 8, '_Color=1,2,3,4', '_Gloss=9'],
      ['block 1', '_Gloss=5,6'],
    ],
    [['material 1', '_Gloss=2']],
  ]);
});

test('only the uploads that still count are kept', async () => {
  const rig = await Rig.start();
  const format = (assetId, width) =>
    make.SetTexture2DFormat({ assetId, width, height: 2, mipmapCount: 2, format: P.TextureFormat.R8 });
  const level = (assetId, startMipLevel, x, bytes, regionData) =>
    make.SetTexture2DData({
      assetId,
      startMipLevel,
      mipMapSizes: [{ x, y: bytes.length / x }],
      mipStarts: [0],
      data: rig.bytes(bytes),
      hint: make.TextureUploadHint({ hasRegion: Boolean(regionData), regionData }),
    });
  await rig.upload(
    ...[1, 2].map((tag) => mesh(rig, 1, Part.Geometry | Part.Positions, tag)),
    ...[3, 4].map((tag) => mesh(rig, 1, Part.Positions, tag)),
    mesh(rig, 2, Part.Positions, 5),
    make.MeshUnload({ assetId: 2 }),
    format(1, 4),
    level(1, 1, 2, [7, 7]),
    level(1, 0, 4, Array(8).fill(1)),
    level(1, 0, 4, Array(8).fill(2), { x: 1, y: 1, width: 2, height: 1 }),
    level(1, 0, 4, Array(8).fill(3), { x: 3, y: 0, width: 9, height: 1 }),
    format(1, 4),
    make.SetTexture2DProperties({ assetId: 1, anisoLevel: 8, applyImmediatelly: true }),
    format(2, 4),
    level(2, 1, 2, [8, 8]),
    format(2, 2),
    ...[1, 2].map((bloomIntensity) => make.PostProcessingConfig({ bloomIntensity })),
    rig.frame(),
  );
  const next = await rig.replace();
  expect(next.of('MeshUploadData').map(({ buffer }) => buffer)).toEqual([[2], [4]]);
  expect(next.received.filter(({ $type, assetId }) => /Texture/.test($type) && assetId === 1)).toMatchObject([
    { $type: 'SetTexture2DProperties', anisoLevel: 8, applyImmediatelly: false },
    { $type: 'SetTexture2DFormat' },
    { startMipLevel: 1, data: [7, 7] },
    { startMipLevel: 0, data: [1, 1, 1, 3, 1, 2, 2, 1] },
  ]);
  expect(next.received.filter(({ assetId }) => assetId === 2)).toMatchObject([
    { $type: 'SetTexture2DFormat', width: 2 },
  ]);
  expect(next.of('PostProcessingConfig')).toMatchObject([{ bloomIntensity: 2 }]);
  expect(rig.unclaimed).toEqual([]);
});

test('the spool is as large as what is alive', async () => {
  const rig = await Rig.start();
  const { spool } = rig.relay.world.assets;
  const buffer = rig.heap.allocate(1000);
  for (let round = 0; round < 40; round++) {
    await rig.upload(
      make.MeshUploadData({ assetId: round, buffer }),
      make.PointRenderBufferUpload({ assetId: 0, buffer }),
      make.MeshUnload({ assetId: round - 1 }),
    );
  }
  expect(spool.size).toBe(3000);
  await rig.upload(make.MeshUnload({ assetId: 39 }), make.PointRenderBufferUnload({ assetId: 0 }), rig.frame());
  expect(spool.size).toBe(0);
});

test('what was in flight is answered once, and the photo is taken by the next renderer', async () => {
  const rig = await Rig.start();
  rig.renderer.stalls = () => true;
  const materials = batch(rig, { assetId: 1, updates: [shader(7)] });
  const resultData = rig.bytes(0, 0, 0, 0);
  const zero = rig.heap.store(Int32Array.of(0));
  const tasks = rig.heap.store(new Uint8Array(P.ReflectionProbeSH2TaskRow.size));
  const space = make.RenderSpaceUpdate({
    id: 4,
    transformsUpdate: make.TransformsUpdate({ targetTransformCount: 1 }),
    reflectionProbesUpdate: make.ReflectionProbeRenderablesUpdate({
      additions: zero,
      changedProbesToRender: rig.heap.store(Int32Array.of(0, 77)),
    }),
    reflectionProbeSH2Taks: make.ReflectionProbeSH2Tasks({ additions: zero, tasks }),
    reflectionProbeRenderTasks: [make.ReflectionProbeRenderTask({ renderTaskId: 6 })],
  });
  rig.send(
    mesh(rig, 1, Part.Positions, 5),
    make.MaterialPropertyIdRequest({ requestId: 3, propertyNames: ['_A', '_B'] }),
    materials,
    rig.frame({ frameIndex: 41, renderSpaces: [space], renderTasks: [make.CameraRenderTask({ resultData })] }),
  );
  await soon(() => rig.renderer.stalled.length === 4);
  const next = await rig.replace();

  expect(await rig.reply('FrameStartData')).toMatchObject({
    lastFrameIndex: 41,
    renderedReflectionProbes: [{ renderSpaceId: 4, renderProbeUniqueId: 77 }],
  });
  expect(rig.unclaimed).toEqual([
    make.MeshUploadResult({ assetId: 1, instanceChanged: true }),
    make.MaterialPropertyIdResult({ requestId: 3, propertyIDs: [1, 2] }),
    make.MaterialsUpdateBatchResult({ updateBatchId: 1 }),
    make.ReflectionProbeRenderResult({ renderTaskId: 6, success: false }),
  ]);
  expect([...rig.heap.bytes(resultData)]).toEqual(Array(4).fill(next.firstId));
  expect(rig.heap.bytes(materials.instanceChangedBuffer)[0] & 1).toBe(1);
  expect(rig.heap.rows(P.ReflectionProbeSH2TaskRow, tasks).result).toBe(P.ComputeResult.Postpone);
  expect(next.of('MeshUploadData')).toMatchObject([{ buffer: [5] }]);
});

test('the world runs on while a renderer is restored, with no key held, and its uploads wait', async () => {
  const rig = await Rig.start();
  rig.renderer.inputs = make.InputState({ keyboard: make.KeyboardState({ heldKeys: [P.Key.W], typeDelta: 'w' }) });
  await rig.upload(mesh(rig, 1, Part.Positions, 1), rig.frame());
  rig.crash();
  const next = rig.connect(({ $type }) => $type === 'MeshUploadData');
  await soon(() => next.stalled.length === 1);
  rig.send(mesh(rig, 1, Part.Positions, 2));
  for (const desktopFOV of [70, 80]) {
    expect((await rig.upload(rig.frame({ desktopFOV }))).inputs.keyboard.heldKeys).toEqual([]);
  }
  expect([next.stalled.length, next.of('FrameSubmitData'), rig.unclaimed]).toEqual([1, [], []]);

  next.resume();
  await next.connected;
  await rig.reply('MeshUploadResult');
  expect(next.of('MeshUploadData').map(({ buffer }) => buffer)).toEqual([[1], [2]]);
  expect(next.of('FrameSubmitData').at(-1).desktopFOV).toBe(80);
  expect((await rig.upload(rig.frame({ frameIndex: 90 }))).lastFrameIndex).toBe(90);
  expect([next.of('FrameSubmitData').at(-1).frameIndex, rig.unclaimed]).toEqual([90, []]);
});

test('the earlier renderer serves until the new one answers, and stays if that dies first', async () => {
  const rig = await Rig.start();
  const [first, failing] = [rig.renderer, rig.connect(() => true)];
  await soon(() => failing.stalled.length === 1);
  await rig.upload(rig.frame());
  failing.end();
  await expect(failing.connected).rejects.toThrow();
  await rig.upload(rig.frame());
  expect(typesOf(first.received).slice(2)).toEqual(['FrameSubmitData', 'FrameSubmitData']);
});

test('a video that is ready again is news of a change, and gets its audio track back', async () => {
  const rig = await Rig.start();
  const becomeReady = () => rig.renderer.channel.send('background', make.VideoTextureReady({ assetId: 2 }));
  rig.send(make.VideoTextureLoad({ assetId: 2, source: 'film.webm' }));
  await soon(() => rig.renderer.of('VideoTextureLoad').length);
  becomeReady();
  await rig.reply('VideoTextureReady');
  await rig.upload(make.VideoTextureStartAudioTrack({ assetId: 2, queueName: 'sound' }), rig.frame());
  const next = await rig.replace();
  expect(typesOf(next.received.filter(({ assetId }) => assetId === 2))).toEqual(['VideoTextureLoad']);
  becomeReady();
  await rig.reply('VideoTextureChanged');
  expect((await soon(() => next.of('VideoTextureStartAudioTrack')[0])).queueName).toBe('sound');
});

test('a light buffer follows the scene, and goes with its renderable', async () => {
  const rig = await Rig.start();
  const zero = () => rig.heap.store(Int32Array.of(0));
  const frame = (update) =>
    rig.frame({
      renderSpaces: [
        make.RenderSpaceUpdate({
          transformsUpdate: make.TransformsUpdate({ targetTransformCount: 1 }),
          lightsBufferRenderersUpdate: make.LightsBufferRendererUpdate(update),
        }),
      ],
    });
  const states = rig.heap.store(Int32Array.of(0, 12, ...Array(7).fill(0)));
  await rig.upload(
    frame({ additions: zero(), states }),
    make.LightsBufferRendererSubmission({ lightsBufferUniqueId: 12, lights: rig.bytes(3) }),
  );
  expect((await rig.replace()).received.at(-1)).toMatchObject({ lightsBufferUniqueId: 12, lights: [3] });
  await rig.upload(frame({ removals: zero() }));
  expect((await rig.replace()).of('LightsBufferRendererSubmission')).toEqual([]);
});

test('buffers that are not there break neither the relay nor the next renderer', async () => {
  const rig = await Rig.start();
  const buffer = { bufferId: 99, bufferCapacity: 64, offset: 0, length: 64 };
  rig.crash();
  const transformsUpdate = make.TransformsUpdate({ removals: buffer });
  rig.relay.world.apply(make.MeshUploadData({ assetId: 1, buffer }), rig.heap);
  rig.relay.world.apply(make.MaterialsUpdateBatch({ materialUpdates: [buffer] }), rig.heap);
  rig.send(
    rig.frame({
      renderSpaces: [make.RenderSpaceUpdate({ transformsUpdate })],
      renderTasks: [make.CameraRenderTask({ resultData: { ...buffer, length: -4 } })],
    }),
  );
  await rig.connect().connected;
  await rig.reply('FrameStartData');
  expect(rig.renderer.of('MeshUploadData')).toMatchObject([{ buffer: [] }]);
});

test('Ctrl+F9 records from the world as it is, without the keys', async () => {
  const rig = await Rig.start();
  const press = (...heldKeys) => {
    const window = make.WindowState({ windowResolution: { x: 64, y: 48 } });
    rig.renderer.inputs = make.InputState({ keyboard: make.KeyboardState({ heldKeys }), window });
    return rig.upload(rig.frame());
  };
  await rig.upload(mesh(rig, 1, Part.Positions, 1), mesh(rig, 1, Part.Positions, 2));
  await press(P.Key.F9);
  expect(rig.relay.recorder.path).toBe(null);
  const path = await rig.relay.recorder.start(join(scratchFolder(), 'late.capture'));
  await expect(rig.relay.recorder.start(null)).rejects.toThrow('already being recorded');
  await rig.upload(mesh(rig, 2, Part.Positions, 3));
  await press(P.Key.LeftControl, P.Key.F9);
  await press(P.Key.LeftControl, P.Key.F9);
  expect(rig.relay.recorder.path).toBe(null);
  await rig.relay.recorder.close();

  const packets = [...new Capture(path).packets()];
  expect(packets.map(({ command, payload }) => command.$type + Buffer.concat(payload).toString('hex'))).toEqual([
    'RendererInitData',
    'RendererInitFinalizeData',
    'MeshUploadData02',
    'ResolutionConfig',
    'FrameSubmitData',
    'FrameSubmitData',
    'MeshUploadData03',
    'FrameSubmitData',
  ]);
});
