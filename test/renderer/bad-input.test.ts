import { describe, expect, it } from 'vitest';
import { packMesh } from '../../bench/wire-host/meshes.ts';
import { quad } from '../../bench/wire-host/shapes.ts';
import { encodeCommand, make, TextureFormat } from '../../interprocess/protocol/index.ts';
import { DEFAULT_QUEUE_CAPACITY } from '../../interprocess/queue/channel.ts';
import { Queue } from '../../interprocess/queue/queue.ts';
import { expectColor, useStudio } from '../support/studio.ts';

const studio = useStudio();

/** The renderer has logged what was wrong, and goes on drawing. */
async function expectSurvival(...complaints) {
  studio.place(await studio.flat([0, 1, 0]), { position: [0, 0, -1] });
  expectColor((await studio.photo({ size: 8 })).at(0, 0), [0, 1, 0]);
  expect(studio.takeComplaints()).toEqual(complaints.map((pattern) => expect.stringMatching(pattern)));
}

async function uploadDamagedMesh(mesh, damage = (command) => command) {
  const { command, bytes } = packMesh(studio.nextId++, mesh);
  studio.host.send(damage({ ...command, buffer: studio.host.heap.store(bytes) }));
  await studio.host.reply('MeshUploadResult', ({ assetId }) => assetId === command.assetId);
}

describe('the renderer logs and skips', () => {
  it('malformed messages, and commands meant for a host', async () => {
    const queue = new Queue(`${studio.host.prefix}PrimaryA`, DEFAULT_QUEUE_CAPACITY);
    queue.trySend(Uint8Array.of(200, 0, 0, 0));
    queue.trySend(encodeCommand(make.FrameSubmitData()).slice(0, 9));
    queue.trySend(encodeCommand(make.MeshUploadResult()));
    queue.trySend(encodeCommand(make.RendererInitData()));
    queue.close();
    await expectSurvival(/malformed/, /malformed/, /MeshUploadResult is skipped/, /RendererInitData is skipped/);
  });

  it('meshes that lie outside their buffer or name what is not there, and still answers them', async () => {
    await uploadDamagedMesh(quad(), (command) => ({ ...command, buffer: { ...command.buffer, offset: 2 ** 30 } }));
    await uploadDamagedMesh(quad(), (command) => ({ ...command, buffer: { ...command.buffer, bufferId: 999 } }));
    await uploadDamagedMesh(quad(), (command) => ({ ...command, vertexCount: 2 ** 24 }));
    await uploadDamagedMesh({ ...quad(), indices: [0, 1, 4] });
    await uploadDamagedMesh({ ...quad(), weights: Array(4).fill([[3, 1]]), bindPoses: [Array(16).fill(0)] });
    await expectSurvival(/outside shared buffer/, /3E7/, /its buffer has/, /vertex 4 of 4/, /bone 3 of 1/);
  });

  it('textures of impossible sizes and formats, and still answers them', async () => {
    const data = new Uint8Array(4);
    await studio.texture({ width: 2 ** 20, height: 1, data });
    await studio.texture({ width: 1, height: 1, data, format: 77 });
    await studio.texture({ width: 64, height: 64, data });
    await expectSurvival(/size of 1048576/, /format/, /format 77/, /format/, /4 of 16384 bytes/);
  });

  it('a material batch that runs out of values, and still answers it', async () => {
    const materialUpdates = [studio.host.heap.store(Int32Array.of(1, 0, 0, 6))];
    studio.host.send(make.MaterialsUpdateBatch({ updateBatchId: 777_777, materialUpdateCount: 1, materialUpdates }));
    await studio.host.reply('MaterialsUpdateBatchResult', ({ updateBatchId }) => updateBatchId === 777_777);
    await expectSurvival(/material update is skipped/);
  });

  it('rows that name a transform or a renderer that does not exist', async () => {
    studio.space.setPose(50, {});
    studio.space.setMesh(60, { mesh: studio.quad, materials: [1] });
    await expectSurvival(/transform 50/, /renderable 60/);
  });

  it('photos that do not fit their buffer or any format', async () => {
    await studio.photo({ task: { resultData: studio.host.heap.store(new Uint8Array(10)) } });
    await studio.photo({ textureFormat: TextureFormat.BC7 });
    await expectSurvival(/10 of 65536 bytes/, /format 70/);
  });
});

it('numbers that are not finite spoil nothing else', async () => {
  const { NaN: nan, POSITIVE_INFINITY: infinity } = Number;
  const material = await studio.material('pbsmetallic', [], {
    _Color: [nan, 1, 1, 1],
    _SrcBlend: nan,
    _OffsetUnits: infinity,
  });
  studio.place(material, { position: [nan, infinity, 0], rotation: [0, 0, 0, 0], scale: nan });
  studio.space.addLight(studio.space.addTransform({ position: [nan, 0, 0] }), { range: infinity, intensity: nan });
  await studio.frame({ nearClip: nan, farClip: -1, desktopFOV: infinity });
  await studio.photo({ fov: -5, nearClip: infinity, farClip: nan, clearColor: { x: nan, y: 0, z: 0, w: infinity } });
  await expectSurvival();
});
