import { expect, onTestFinished, test } from 'vitest';
import { updateMaterials, uploadShader } from '../../bench/wire-host/materials.ts';
import { packMesh, uploadMesh } from '../../bench/wire-host/meshes.ts';
import { uploadTexture } from '../../bench/wire-host/textures.ts';
import { WireHost } from '../../bench/wire-host/wire-host.ts';
import { findRenderer } from '../../bootstrapper/renderers.ts';
import * as P from '../../interprocess/protocol/index.ts';
import { writeMaterialBatch } from '../../interprocess/protocol/material-batch.ts';
import { Queue } from '../../interprocess/queue/queue.ts';
import { poseAt } from '../scene/frames.ts';

const { make } = P;
const TRIANGLE = { positions: [0, 0, 0, 0, 1, 0, 1, 0, 0], indices: [0, 1, 2] };

function start() {
  const { command, args } = findRenderer('validate');
  const host = new WireHost({ command: [command, ...args], args: ['--headless'] });
  onTestFinished(() => host.renderer.kill());
  return host;
}

test('a correct host gets every answer, and no complaint', async () => {
  const host = start();
  expect((await host.initialise()).supportedTextureFormats).toContain(P.TextureFormat.BC7);
  await uploadMesh(host, 0, TRIANGLE);
  await uploadShader(host, 0, 'Unlit');
  const texture = await uploadTexture(host, 0, { width: 1, height: 1, data: new Uint8Array(4) });
  expect(await updateMaterials(host, [{ id: 0, shader: 0, properties: { _Tex: { texture } } }])).toEqual([true]);
  expect(await updateMaterials(host, [{ id: 0, properties: { _A: { floats: [1, 2] } } }], [{ id: 0 }])).toEqual([
    false,
    true,
  ]);
  const resultData = host.heap.store(Uint8Array.of(9, 9, 9, 9));
  const parameters = make.CameraRenderParameters({ resolution: { x: 1, y: 1 } });
  const { renderedReflectionProbes } = await host.submit({
    renderTasks: [make.CameraRenderTask({ parameters, resultData })],
    renderSpaces: [
      make.RenderSpaceUpdate({
        transformsUpdate: make.TransformsUpdate({ targetTransformCount: 1 }),
        reflectionProbesUpdate: make.ReflectionProbeRenderablesUpdate({
          additions: host.frameData(Int32Array.of(0)),
          changedProbesToRender: host.frameData(Int32Array.of(0, 5)),
        }),
      }),
    ],
  });
  expect([renderedReflectionProbes[0].renderProbeUniqueId, ...host.heap.bytes(resultData)]).toEqual([5, 0, 0, 0, 0]);
  await host.stop();
  expect([host.renderer.exitCode, host.output]).toEqual([0, '']);
});

test('each violation is named, the host is still answered, and the exit code is 1', async () => {
  const host = start();
  host.channel.send('primary', make.QualityConfig());
  await host.initialise();
  const store = (data) => host.heap.store(data);
  const raw = new Queue(`${host.prefix}BackgroundA`, 8 * 2 ** 20);
  raw.trySend(Uint8Array.of(255, 0, 0, 0));
  raw.close();
  await uploadMesh(host, 1, { ...TRIANGLE, indices: [0, 1, 3] });
  const { command, bytes } = packMesh(2, TRIANGLE);
  // Stopped, so that it finds both uploads waiting.
  host.renderer.kill('SIGSTOP');
  host.send({ ...command, buffer: store(bytes.subarray(1)) });
  host.send({ ...command, buffer: { ...store(bytes), bufferId: 77 } });
  host.renderer.kill('SIGCONT');
  host.send(make.SetTexture2DData({ assetId: 3 }));
  await uploadTexture(host, 4, { width: 2, height: 2, data: new Uint8Array(15) });
  const update = { updateType: P.MaterialPropertyUpdateType.SetFloat, propertyID: 1, value: new Uint8Array(4) };
  host.send(writeMaterialBatch(8, [{ assetId: 5, updates: [update] }], store));
  host.send(make.MeshUploadResult({ assetId: 6 }));
  await host.reply('MaterialsUpdateBatchResult');
  const transformsUpdate = make.TransformsUpdate({
    targetTransformCount: 1,
    parentUpdates: host.frameData(Int32Array.of(0, -1)),
    poseUpdates: host.rows(P.TransformPoseUpdateRow, [{ pose: poseAt(Number.NaN) }]),
  });
  const meshRenderersUpdate = make.MeshRenderablesUpdate({ meshStates: host.rows(P.MeshRendererStateRow, [{}]) });
  await host.submit({
    renderSpaces: [{ id: 1, transformsUpdate, meshRenderersUpdate }, { id: 2 }].map((space) =>
      make.RenderSpaceUpdate({ isActive: true, ...space }),
    ),
  });
  await host.stop();

  const expected = [
    'QualityConfig came before RendererInitData',
    'malformed message',
    'MeshUploadData of asset 1: an index names vertex 3 of 3',
    'MeshUploadData of asset 2: the mesh takes bytes 0 to 51 of a buffer of 50',
    'MeshUploadData came again before MeshUploadResult 2',
    'MeshUploadData of asset 2: cannot open shared memory',
    'SetTexture2DData of asset 3: the data came before any valid format',
    'SetTexture2DData of asset 4: level 0 takes bytes 0 to 16 of a buffer of 15',
    'new material 5 does not begin with SetShader',
    'material 5 sets property 1, which this renderer never named',
    'MeshUploadResult is for a renderer to send',
    'frame 0: render space 1: meshRenderersUpdate names renderable 0 of 0',
    'frame 0: more than one render space is active',
    'meshMaterialsAndPropertyBlocks names no buffer',
    'transform 0 is given a negative parent',
    'the pose of transform 0 is not finite',
  ];
  expect(host.output.trimEnd().split('\n')).toEqual(
    [...expected, `${expected.length} protocol violations`].map((text) => expect.stringContaining(text)),
  );
  expect(host.renderer.exitCode).toBe(1);
});
