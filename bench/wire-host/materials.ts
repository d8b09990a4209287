import { make, MaterialPropertyUpdateType as Update } from '../../interprocess/protocol/index.ts';
import type { WireHost } from './wire-host.ts';

/** A float, a float4, a packed texture id, a matrix, or an array of floats or of float4 values. */
export type WireProperty =
  | number
  | readonly number[]
  | { texture: number }
  | { matrix: readonly number[] }
  | { floats: readonly number[] }
  | { vectors: readonly (readonly number[])[] };

export interface WireMaterial {
  id: number;
  /** A shader's asset id; a new material needs one. */
  shader?: number;
  renderQueue?: number;
  properties?: Record<string, WireProperty>;
}

let nextRequestId = 0;

/** `name` is the shader's file name without its extension, such as `PBSMetallic`. */
export async function uploadShader(host: WireHost, assetId: number, name: string, variantBits = 0): Promise<void> {
  const mask = variantBits.toString(16).toUpperCase().padStart(8, '0');
  host.send(make.ShaderUpload({ assetId, file: `RENDERIDE_TEST_STEM:${name}_${mask}.shader` }));
  await host.reply('ShaderUploadResult', (reply) => reply.assetId === assetId);
}

/** Sends one batch. Resolves with the renderer's `instanceChanged` bit for each material, then each block. */
export async function updateMaterials(
  host: WireHost,
  materials: WireMaterial[],
  blocks: WireMaterial[] = [],
): Promise<boolean[]> {
  const targets = [...materials, ...blocks];
  const requestId = nextRequestId++;
  const propertyNames = [...new Set(targets.flatMap((target) => Object.keys(target.properties ?? {})))];
  host.send(make.MaterialPropertyIdRequest({ requestId, propertyNames }));
  const { propertyIDs } = await host.reply('MaterialPropertyIdResult', (reply) => reply.requestId === requestId);

  const [rows, ints, floats, vectors, matrices]: number[][] = [[], [], [], [], []];
  for (const { id, shader, renderQueue, properties = {} } of targets) {
    rows.push(id, Update.SelectTarget);
    if (shader !== undefined) rows.push(shader, Update.SetShader);
    if (renderQueue !== undefined) rows.push(renderQueue, Update.SetRenderQueue);
    for (const [name, value] of Object.entries(properties)) {
      const put = (type: number, stream: number[], values: readonly number[], length?: number): void => {
        rows.push(propertyIDs[propertyNames.indexOf(name)], type);
        if (length !== undefined) ints.push(length);
        stream.push(...values);
      };
      if (typeof value === 'number') put(Update.SetFloat, floats, [value]);
      else if ('texture' in value) put(Update.SetTexture, ints, [value.texture]);
      else if ('matrix' in value) put(Update.SetFloat4x4, matrices, value.matrix);
      else if ('floats' in value) put(Update.SetFloatArray, floats, value.floats, value.floats.length);
      else if ('vectors' in value) put(Update.SetFloat4Array, vectors, value.vectors.flat(), value.vectors.length);
      else put(Update.SetFloat4, vectors, value);
    }
  }
  rows.push(0, Update.UpdateBatchEnd);

  const buffers = [
    Int32Array.from(rows),
    Int32Array.from(ints),
    Float32Array.from(floats),
    Float32Array.from(vectors),
    Float32Array.from(matrices),
    new Uint32Array(Math.ceil(targets.length / 32)),
  ].map((data) => host.heap.store(data));
  host.send(
    make.MaterialsUpdateBatch({
      updateBatchId: requestId,
      materialUpdateCount: materials.length,
      materialUpdates: [buffers[0]],
      intBuffers: [buffers[1]],
      floatBuffers: [buffers[2]],
      float4Buffers: [buffers[3]],
      matrixBuffers: [buffers[4]],
      instanceChangedBuffer: buffers[5],
    }),
  );
  await host.reply('MaterialsUpdateBatchResult', (reply) => reply.updateBatchId === requestId);
  const bits = host.heap.bytes(buffers[5]);
  const changed = targets.map((_, index) => (bits[index >> 3] & (1 << (index & 7))) !== 0);
  for (const buffer of buffers) host.heap.free(buffer);
  return changed;
}
