import { ProtocolError } from './errors.ts';
import { BlendshapeDataFlags, IndexBufferFormat } from './generated/enums.ts';
import { BoneWeightRow, RenderMatrix4x4Row, RenderVector3Row } from './generated/rows.ts';
import type { MeshUploadData } from './generated/types.ts';

/** Bytes per component, by `VertexAttributeFormat`. */
export const VERTEX_FORMAT_SIZES: readonly number[] = [4, 2, 1, 2, 1, 2, 4, 1, 2, 4];

/** The blocks of a blendshape frame, in stored order. */
export const BLENDSHAPE_CHANNELS: readonly number[] = [
  BlendshapeDataFlags.Positions,
  BlendshapeDataFlags.Normals,
  BlendshapeDataFlags.Tangets,
];

const MAX_MESH_BYTES = 2 ** 31 - 1;

export type MeshShape = Pick<
  MeshUploadData,
  | 'vertexCount'
  | 'boneWeightCount'
  | 'boneCount'
  | 'indexBufferFormat'
  | 'vertexAttributes'
  | 'submeshes'
  | 'blendshapeBuffers'
>;

/** Byte offsets and lengths of the regions of a mesh buffer. Vertices start at 0, and no region is aligned. */
export interface MeshLayout {
  vertexAttributeOffsets: number[];
  vertexStride: number;
  indexBufferStart: number;
  indexCount: number;
  indexBufferLength: number;
  boneCountsBufferStart: number;
  boneCountsBufferLength: number;
  boneWeightsBufferStart: number;
  boneWeightsBufferLength: number;
  bindPosesBufferStart: number;
  bindPosesBufferLength: number;
  blendshapeDataStart: number;
  totalBufferLength: number;
}

/** Throws `ProtocolError` for a shape that no buffer can hold. */
export function meshLayout(mesh: MeshShape): MeshLayout {
  if (mesh.vertexCount < 0 || mesh.boneCount < 0 || mesh.boneWeightCount < 0) {
    throw new ProtocolError('mesh has a negative vertex, bone or weight count');
  }
  let vertexStride = 0;
  const vertexAttributeOffsets = mesh.vertexAttributes.map(({ format, dimensions }) => {
    if (VERTEX_FORMAT_SIZES[format] === undefined || dimensions < 1 || dimensions > 4) {
      throw new ProtocolError(`mesh has a vertex attribute of format ${format} with ${dimensions} dimensions`);
    }
    const offset = vertexStride;
    vertexStride += VERTEX_FORMAT_SIZES[format] * dimensions;
    return offset;
  });
  let indexCount = 0;
  for (const submesh of mesh.submeshes) {
    if (submesh.indexStart < 0 || submesh.indexCount < 0) throw new ProtocolError('submesh has a negative index range');
    indexCount = Math.max(indexCount, submesh.indexStart + submesh.indexCount);
  }
  let blendshapeBlocks = 0;
  for (const { dataFlags } of mesh.blendshapeBuffers) {
    blendshapeBlocks += BLENDSHAPE_CHANNELS.filter((channel) => dataFlags & channel).length;
  }

  const indexBufferStart = vertexStride * mesh.vertexCount;
  const indexBufferLength = indexCount * (mesh.indexBufferFormat === IndexBufferFormat.UInt16 ? 2 : 4);
  const boneCountsBufferStart = indexBufferStart + indexBufferLength;
  const boneWeightsBufferStart = boneCountsBufferStart + mesh.vertexCount;
  const boneWeightsBufferLength = mesh.boneWeightCount * BoneWeightRow.size;
  const bindPosesBufferStart = boneWeightsBufferStart + boneWeightsBufferLength;
  const bindPosesBufferLength = mesh.boneCount * RenderMatrix4x4Row.size;
  const blendshapeDataStart = bindPosesBufferStart + bindPosesBufferLength;
  const totalBufferLength = blendshapeDataStart + blendshapeBlocks * mesh.vertexCount * RenderVector3Row.size;
  if (totalBufferLength > MAX_MESH_BYTES) {
    throw new ProtocolError(`mesh needs ${totalBufferLength} bytes; the protocol's limit is 2 GiB`);
  }
  return {
    vertexAttributeOffsets,
    vertexStride,
    indexBufferStart,
    indexCount,
    indexBufferLength,
    boneCountsBufferStart,
    boneCountsBufferLength: mesh.vertexCount,
    boneWeightsBufferStart,
    boneWeightsBufferLength,
    bindPosesBufferStart,
    bindPosesBufferLength,
    blendshapeDataStart,
    totalBufferLength,
  };
}
