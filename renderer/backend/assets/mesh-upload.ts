import { fromHalf } from '../../../interprocess/binary/half-float.ts';
import {
  BLENDSHAPE_CHANNELS,
  BlendshapeDataFlags,
  IndexBufferFormat,
  type MeshLayout,
  type MeshUploadData,
  MeshUploadHintFlag,
  meshLayout,
  ProtocolError,
  type RenderBoundingBox,
  SubmeshTopology,
  VERTEX_FORMAT_SIZES,
  VertexAttributeFormat,
  VertexAttributeType,
} from '../../../interprocess/protocol/index.ts';
import type { Steps } from '../../host-link.ts';
import { MAX_BLENDSHAPES } from '../../scene/kinds/skinned-mesh-renderers.ts';
import { Box } from '../drawables/box.ts';
import type { BufferPool, PoolRange } from '../gpu/buffers.ts';
import { ATTRIBUTE_COUNT, GeometryHeader, HEADER_WORDS } from './geometry-header.ts';
import type { BlendshapeFrame, Mesh, MeshPart, Skin, Submesh } from './mesh.ts';

/** Handled between two chances to yield. Either takes a fraction of a millisecond. */
const COPIED_WORDS_PER_STEP: number = 2 ** 17;
const EXAMINED_WORDS_PER_STEP: number = 2 ** 15;
const MAX_ATTRIBUTES = 32;
const MAX_BONES = 65_536;

const Hint: typeof MeshUploadHintFlag = MeshUploadHintFlag;
/** The bits of `uploadHint` that refresh each part. Vertices are interleaved, so one stream brings them all. */
const HINTS: Readonly<Record<MeshPart, number>> = {
  indices: Hint.SubmeshLayout | Hint.Geometry,
  vertices: Hint.VertexLayout | (Hint.UV7s * 2 - Hint.Positions),
  skin: Hint.BindPoses | Hint.BoneWeights,
  blendshapes: Hint.Blendshapes,
};

/** By `VertexAttributeFormat`. */
const COMPONENT_READERS: readonly ((view: DataView, at: number) => number)[] = [
  (view, at) => view.getFloat32(at, true),
  (view, at) => fromHalf(view.getUint16(at, true)),
  (view, at) => view.getUint8(at) / 255,
  (view, at) => view.getUint16(at, true) / 65_535,
  (view, at) => view.getInt8(at),
  (view, at) => view.getInt16(at, true),
  (view, at) => view.getInt32(at, true),
  (view, at) => view.getUint8(at),
  (view, at) => view.getUint16(at, true),
  (view, at) => view.getUint32(at, true),
];

/** Splits `count` items into slices, and yields after each. */
function* inSlices(count: number, perSlice: number, work: (from: number, to: number) => void): Steps {
  const step = Math.max(1, Math.floor(perSlice));
  for (let from = 0; from < count; from += step) {
    work(from, Math.min(count, from + step));
    yield;
  }
}

function boxForEachBone(bounds: RenderBoundingBox, boneCount: number): Float32Array {
  const { corners } = new Box().set(bounds);
  return Float32Array.from({ length: boneCount * 6 }, (_, at) => corners[at % 6]);
}

/** Checks a `MeshUploadData` buffer and moves it into fresh ranges of the pools, so no frame shows half a mesh. */
export class MeshUpload {
  /** What this upload has allocated. */
  readonly ranges: Record<MeshPart, PoolRange[]> = { indices: [], vertices: [], skin: [], blendshapes: [] };
  private readonly layout: MeshLayout;
  private readonly view: DataView;

  constructor(
    private readonly geometry: BufferPool,
    private readonly indices: BufferPool,
    private readonly data: MeshUploadData,
    private readonly bytes: Uint8Array<ArrayBuffer>,
  ) {
    this.layout = meshLayout(data);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const { totalBufferLength, boneCountsBufferStart } = this.layout;
    // Hosts may leave out the bone counts when nothing follows them.
    const needed =
      totalBufferLength - boneCountsBufferStart > data.vertexCount ? totalBufferLength : boneCountsBufferStart;
    if (bytes.length < needed) throw new ProtocolError(`its buffer has ${bytes.length} of ${needed} bytes`);
    if (data.boneCount > MAX_BONES) throw new ProtocolError(`it has more than ${MAX_BONES} bones`);
    if (data.vertexAttributes.length > MAX_ATTRIBUTES) {
      throw new ProtocolError(`it has more than ${MAX_ATTRIBUTES} vertex attributes`);
    }
  }

  /** Takes from `previous` the parts that the hint leaves out. A new vertex count invalidates them all. */
  *run(previous: Mesh | undefined): Steps<Mesh> {
    const { vertexCount, bounds, boneCount, boneWeightCount, blendshapeBuffers, uploadHint } = this.data;
    const ranges: Record<MeshPart, readonly PoolRange[]> = { ...this.ranges };
    const keep = (part: MeshPart, isStillThere: boolean): Mesh | undefined => {
      if (previous?.vertexCount !== vertexCount || uploadHint._flags & HINTS[part] || !isStillThere) return undefined;
      ranges[part] = previous.ranges[part];
      return previous;
    };
    const hasSkin = boneCount > 0 && boneWeightCount > 0;
    const keptVertices = keep('vertices', true);
    const keptSkin = keep('skin', hasSkin && Boolean(previous?.skin))?.skin;
    const keptSubmeshes = keep('indices', true)?.submeshes;
    const keptShapes = keep('blendshapes', blendshapeBuffers.length > 0 && Boolean(previous?.blendshapes.length));

    const firstIndex = keptSubmeshes ? 0 : yield* this.storeIndices();
    const { geometry, header } = keptVertices ?? (yield* this.storeVertices());
    let skin = hasSkin ? (keptSkin ?? (yield* this.storeSkin())) : null;
    // The old weights are on the GPU only, so any bone may now move any vertex.
    if (keptSkin && !keptVertices) skin = { ...keptSkin, boneBoxes: boxForEachBone(bounds, keptSkin.bindPoses.length) };
    const blendshapes = keptShapes?.blendshapes ?? (yield* this.storeBlendshapes());
    const submeshes = keptSubmeshes ?? this.placeSubmeshes(firstIndex, previous?.submeshes ?? []);
    return { geometry, header, vertexCount, bounds, submeshes, skin, blendshapes, ranges };
  }

  /** Batches belong to submesh objects, so reusing those keeps the bundles of a mesh that changes every frame. */
  private placeSubmeshes(firstIndex: number, previous: readonly Submesh[]): Submesh[] {
    return this.data.submeshes.map(({ indexStart, indexCount, topology }, index) => {
      const submesh = {
        firstIndex: firstIndex + indexStart,
        indexCount,
        isPoints: topology === SubmeshTopology.Points,
      };
      return previous[index]?.isPoints === submesh.isPoints ? Object.assign(previous[index], submesh) : submesh;
    });
  }

  private allocate(part: Exclude<MeshPart, 'indices'>, wordCount: number): number {
    const range = this.geometry.allocate(wordCount);
    this.ranges[part].push(range);
    return range.start;
  }

  private copy(targetWord: number, sourceByte: number, wordCount: number): Steps {
    return inSlices(wordCount, COPIED_WORDS_PER_STEP, (from, to) =>
      this.geometry.write(targetWord + from, this.bytes.subarray(sourceByte + from * 4, sourceByte + to * 4)),
    );
  }

  /** All indices become 32 bits wide, so that one index buffer serves every draw. */
  private *storeIndices(): Steps<number> {
    const { view } = this;
    const { indexCount, indexBufferStart } = this.layout;
    const { vertexCount, indexBufferFormat } = this.data;
    const isShort = indexBufferFormat === IndexBufferFormat.UInt16;
    const range = this.indices.allocate(indexCount);
    this.ranges.indices.push(range);
    const slice = new Uint32Array(Math.min(indexCount, EXAMINED_WORDS_PER_STEP));
    yield* inSlices(indexCount, slice.length, (from, to) => {
      for (let at = from; at < to; at++) {
        const index = isShort
          ? view.getUint16(indexBufferStart + at * 2, true)
          : view.getUint32(indexBufferStart + at * 4, true);
        if (index >= vertexCount) throw new ProtocolError(`index ${at} names vertex ${index} of ${vertexCount}`);
        slice[at - from] = index;
      }
      this.indices.write(range.start + from, slice.subarray(0, to - from));
    });
    return range.start;
  }

  private *storeVertices(): Steps<Pick<Mesh, 'geometry' | 'header'>> {
    const { vertexAttributes, vertexCount } = this.data;
    const stride = vertexAttributes.reduce((sum, { dimensions }) => sum + dimensions, 0);
    const geometry = this.allocate('vertices', HEADER_WORDS + stride * vertexCount);
    const start = geometry + HEADER_WORDS;
    const header = new GeometryHeader();
    let offset = 0;
    for (const { attribute, dimensions } of vertexAttributes) {
      if (attribute >= 0 && attribute < ATTRIBUTE_COUNT) header.set(attribute, start + offset, stride, dimensions);
      offset += dimensions;
    }
    this.geometry.write(geometry, header.words);
    if (vertexAttributes.every(({ format }) => format === VertexAttributeFormat.Float32)) {
      yield* this.copy(start, 0, stride * vertexCount);
      return { geometry, header };
    }
    yield* inSlices(vertexCount, EXAMINED_WORDS_PER_STEP / stride, (from, to) => {
      const floats = new Float32Array((to - from) * stride);
      for (let vertex = from, at = 0; vertex < to; vertex++) {
        for (let index = 0; index < vertexAttributes.length; index++) {
          for (let axis = 0; axis < vertexAttributes[index].dimensions; axis++) {
            floats[at++] = this.component(vertex, index, axis);
          }
        }
      }
      this.geometry.write(start + from * stride, floats);
    });
    return { geometry, header };
  }

  private component(vertex: number, attributeIndex: number, axis: number): number {
    const attribute = this.data.vertexAttributes[attributeIndex];
    if (!attribute || axis >= attribute.dimensions) return 0;
    const at = vertex * this.layout.vertexStride + this.layout.vertexAttributeOffsets[attributeIndex];
    return COMPONENT_READERS[attribute.format](this.view, at + axis * VERTEX_FORMAT_SIZES[attribute.format]);
  }

  private *storeSkin(): Steps<Skin> {
    const { view, bytes } = this;
    const { vertexCount, boneCount, boneWeightCount, vertexAttributes } = this.data;
    const { boneCountsBufferStart, boneWeightsBufferStart, bindPosesBufferStart } = this.layout;
    const positions = vertexAttributes.findIndex(({ attribute }) => attribute === VertexAttributeType.Position);
    const weightsStart = this.allocate('skin', vertexCount + 1 + boneWeightCount * 2);
    const pairsStart = weightsStart + vertexCount + 1;
    const starts = new Uint32Array(vertexCount + 1).fill(pairsStart);
    const boneBoxes = Float32Array.from({ length: boneCount * 6 }, (_, at) => (at % 6 < 3 ? Infinity : -Infinity));
    let pair = 0;
    yield* inSlices(vertexCount, EXAMINED_WORDS_PER_STEP / 16, (from, to) => {
      for (let vertex = from; vertex < to; vertex++) {
        const end = pair + bytes[boneCountsBufferStart + vertex];
        if (end > boneWeightCount) throw new ProtocolError(`its vertices use more than its ${boneWeightCount} weights`);
        for (; pair < end; pair++) {
          if (!(view.getFloat32(boneWeightsBufferStart + pair * 8, true) > 0)) continue;
          const bone = view.getInt32(boneWeightsBufferStart + pair * 8 + 4, true);
          if (bone < 0 || bone >= boneCount) throw new ProtocolError(`a weight names bone ${bone} of ${boneCount}`);
          for (let axis = 0, at = bone * 6; axis < 3; axis++, at++) {
            const value = this.component(vertex, positions, axis);
            if (value < boneBoxes[at]) boneBoxes[at] = value;
            if (value > boneBoxes[at + 3]) boneBoxes[at + 3] = value;
          }
        }
        starts[vertex + 1] = pairsStart + end * 2;
      }
    });
    this.geometry.write(weightsStart, starts);
    yield* this.copy(pairsStart, boneWeightsBufferStart, boneWeightCount * 2);
    const { buffer } = bytes.slice(bindPosesBufferStart, bindPosesBufferStart + boneCount * 64);
    const bindPoses = Array.from({ length: boneCount }, (_, bone) => new Float32Array(buffer, bone * 64, 16));
    return { weightsStart, bindPoses, boneBoxes };
  }

  private *storeBlendshapes(): Steps<BlendshapeFrame[][]> {
    const { view } = this;
    const { vertexCount, blendshapeBuffers } = this.data;
    const shapes: BlendshapeFrame[][] = [];
    let nextBlock = this.layout.blendshapeDataStart;
    for (const { blendshapeIndex, frameWeight, dataFlags } of blendshapeBuffers) {
      if (blendshapeIndex < 0 || blendshapeIndex >= MAX_BLENDSHAPES) {
        throw new ProtocolError(`blendshape ${blendshapeIndex} lies outside 0 to ${MAX_BLENDSHAPES - 1}`);
      }
      const blocks: number[] = [];
      let [first, end, reach] = [vertexCount, 0, 0];
      for (const channel of BLENDSHAPE_CHANNELS.filter((flag) => dataFlags & flag)) {
        const block = nextBlock;
        blocks.push(block);
        nextBlock += vertexCount * 12;
        yield* inSlices(vertexCount, EXAMINED_WORDS_PER_STEP / 3, (from, to) => {
          for (let vertex = from, at = block + from * 12; vertex < to; vertex++, at += 12) {
            const squared =
              view.getFloat32(at, true) ** 2 + view.getFloat32(at + 4, true) ** 2 + view.getFloat32(at + 8, true) ** 2;
            if (!(squared > 0)) continue;
            if (vertex < first) first = vertex;
            if (vertex >= end) end = vertex + 1;
            if (channel === BlendshapeDataFlags.Positions && squared > reach * reach) reach = Math.sqrt(squared);
          }
        });
      }
      const count = Math.max(0, end - first);
      const start = this.allocate('blendshapes', blocks.length * count * 3);
      for (const [index, block] of blocks.entries()) {
        yield* this.copy(start + index * count * 3, block + first * 12, count * 3);
      }
      const frame = { weight: frameWeight, start, firstVertex: first, vertexCount: count, channels: dataFlags, reach };
      shapes[blendshapeIndex] ??= [];
      shapes[blendshapeIndex].push(frame);
    }
    shapes.forEach((frames) => void frames.sort((a, b) => a.weight - b.weight));
    return shapes;
  }
}
