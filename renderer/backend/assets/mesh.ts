import type { RenderBoundingBox } from '../../../interprocess/protocol/index.ts';
import type { PoolRange } from '../gpu/buffers.ts';
import type { GeometryHeader } from './geometry-header.ts';

/**
 * A stretch of the index pool. Draws of the same object can be instanced. Its owner may move or resize it, and keep
 * its batches, by adding its draws again.
 */
export interface Submesh {
  firstIndex: number;
  indexCount: number;
  readonly isPoints: boolean;
}

export interface Skin {
  /** In the geometry pool: for each vertex and one more, the word at which its (weight, bone) pairs start. */
  readonly weightsStart: number;
  readonly bindPoses: readonly Float32Array[];
  /** For each bone, the minimum and maximum of the vertices that it moves, in the mesh's space. */
  readonly boneBoxes: Float32Array;
}

/** Only the stretch of vertices that it moves is stored. */
export interface BlendshapeFrame {
  /** The shape's weight at which this frame applies in full. */
  readonly weight: number;
  /** In the geometry pool: one block of float3 deltas for each of `channels`. */
  readonly start: number;
  readonly firstVertex: number;
  readonly vertexCount: number;
  /** `BlendshapeDataFlags`. */
  readonly channels: number;
  /** The length of its longest position delta. */
  readonly reach: number;
}

/** The parts of a mesh that an upload can refresh separately. */
export const MESH_PARTS = ['indices', 'vertices', 'skin', 'blendshapes'] as const;
export type MeshPart = (typeof MESH_PARTS)[number];

/** An uploaded mesh. A new upload of the same asset makes a new one, which shares the parts that did not change. */
export interface Mesh {
  /** Where its header lies in the geometry pool. */
  readonly geometry: number;
  readonly header: GeometryHeader;
  readonly vertexCount: number;
  readonly submeshes: readonly Submesh[];
  readonly bounds: RenderBoundingBox;
  readonly skin: Skin | null;
  /** By shape index, the frames in order of weight. It may have holes. */
  readonly blendshapes: readonly (readonly BlendshapeFrame[] | undefined)[];
  /** Those of `indices` lie in the index pool, the others in the geometry pool. */
  readonly ranges: Readonly<Record<MeshPart, readonly PoolRange[]>>;
}
