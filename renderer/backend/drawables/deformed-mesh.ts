import { mat4 } from 'gl-matrix';
import { make, type RenderBoundingBox, VertexAttributeType } from '../../../interprocess/protocol/index.ts';
import type { SkinnedMeshRenderer } from '../../scene/kinds/skinned-mesh-renderers.ts';
import { NO_NODE, type Transforms } from '../../scene/transforms.ts';
import { GeometryHeader, HEADER_WORDS } from '../assets/geometry-header.ts';
import type { BlendshapeFrame, Mesh, Skin } from '../assets/mesh.ts';
import type { BufferPool, PoolRange } from '../gpu/buffers.ts';
import { Box } from './box.ts';
import { DEFORMED_VERTEX_WORDS, type Deformer } from './deformer.ts';

const IDENTITY: mat4 = mat4.create();
const worldToNode: mat4 = mat4.create();
const boneMatrix: mat4 = mat4.create();
const sourceBox: Box = new Box();
const box: Box = new Box();
const worldBounds: RenderBoundingBox = make.RenderBoundingBox();

/** A skinned renderer's own copy of its mesh's positions, normals and tangents, deformed again only when it changes. */
export class DeformedMesh {
  /** The space of its vertices and bounds: the root bone, as in Unity. */
  readonly node: number;
  readonly geometry: number;
  readonly bounds: RenderBoundingBox = make.RenderBoundingBox();
  /** Null if the mesh has nothing to deform. */
  private readonly copy: PoolRange | null = null;
  private readonly skin: Skin | null;
  private readonly transforms: Transforms;
  private transformsVersion = -1;
  private shapeVersion = -1;
  private maxBones = 0;

  constructor(
    private readonly renderer: SkinnedMeshRenderer,
    private readonly mesh: Mesh,
    private readonly pool: BufferPool,
  ) {
    this.transforms = renderer.space.transforms;
    this.skin = renderer.bones.length > 0 ? mesh.skin : null;
    this.node = this.skin && renderer.rootBone !== NO_NODE ? renderer.rootBone : renderer.node;
    this.geometry = mesh.geometry;
    if (!this.skin && mesh.blendshapes.length === 0) return;

    this.copy = pool.allocate(HEADER_WORDS + mesh.vertexCount * DEFORMED_VERTEX_WORDS);
    this.geometry = this.copy.start;
    const header = new GeometryHeader();
    header.words.set(mesh.header.words);
    const vertices = this.geometry + HEADER_WORDS;
    header.set(VertexAttributeType.Position, vertices, DEFORMED_VERTEX_WORDS, 3);
    header.set(VertexAttributeType.Normal, vertices + 3, DEFORMED_VERTEX_WORDS, 3);
    header.set(VertexAttributeType.Tangent, vertices + 6, DEFORMED_VERTEX_WORDS, 4);
    pool.upload(this.geometry, header.words);
  }

  free(): void {
    if (this.copy) this.pool.free(this.copy);
  }

  /** Returns whether it changed, and with it `bounds`. */
  update(deformer: Deformer): boolean {
    const { renderer, transforms } = this;
    const hasChanged =
      this.shapeVersion !== renderer.shapeVersion || this.maxBones !== deformer.maxBones || this.hasMoved();
    if (hasChanged) this.deform(deformer);
    this.transformsVersion = transforms.version;
    if (renderer.boundsRequest) {
      box.clear().include(sourceBox.set(this.bounds).corners, 0, 0, transforms.worldMatrix(this.node, boneMatrix));
      renderer.boundsRequest.computedGlobalBounds = box.writeTo(worldBounds);
      renderer.boundsRequest = null;
    }
    return hasChanged;
  }

  private hasMoved(): boolean {
    const { changedAt } = this.transforms;
    if (!this.skin) return false;
    for (const bone of this.renderer.bones) if (changedAt[bone] > this.transformsVersion) return true;
    return changedAt[this.node] > this.transformsVersion || changedAt[this.renderer.node] > this.transformsVersion;
  }

  private deform(deformer: Deformer): void {
    const { renderer, mesh, skin } = this;
    this.shapeVersion = renderer.shapeVersion;
    this.maxBones = deformer.maxBones;
    if (this.copy) deformer.begin(mesh, this.geometry + HEADER_WORDS);
    let reach = 0;
    for (let shape = 0; shape < Math.min(mesh.blendshapes.length, renderer.blendshapeWeights.length); shape++) {
      const frames = mesh.blendshapes[shape];
      const weight = renderer.blendshapeWeights[shape];
      if (frames && weight) reach += addShape(deformer, frames, weight);
    }
    box.clear();
    if (skin) this.addBones(deformer, skin, reach);
    else box.include(sourceBox.set(mesh.bounds).corners, 0, reach, IDENTITY);
    if (skin && renderer.localBounds) box.set(renderer.localBounds);
    box.writeTo(this.bounds);
  }

  private addBones(deformer: Deformer, { bindPoses, boneBoxes }: Skin, reach: number): void {
    const { transforms, renderer } = this;
    if (!mat4.invert(worldToNode, transforms.worldMatrix(this.node, worldToNode))) mat4.identity(worldToNode);
    for (let bone = 0; bone < bindPoses.length; bone++) {
      // The vertices of a missing bone stay where the mesh has them.
      const node = renderer.bones[bone] ?? NO_NODE;
      mat4.multiply(
        boneMatrix,
        worldToNode,
        transforms.worldMatrix(node === NO_NODE ? renderer.node : node, boneMatrix),
      );
      if (node !== NO_NODE) mat4.multiply(boneMatrix, boneMatrix, bindPoses[bone]);
      deformer.addBone(boneMatrix);
      if (!renderer.localBounds) box.include(boneBoxes, bone * 6, reach, boneMatrix);
    }
  }
}

/** Blends the two frames around a weight, or the nearest two. Returns how far that can move a vertex. */
function addShape(deformer: Deformer, frames: readonly BlendshapeFrame[], weight: number): number {
  let upper = 0;
  while (upper < frames.length - 1 && frames[upper].weight < weight) upper++;
  const lowerWeight = upper > 0 ? frames[upper - 1].weight : 0;
  const share = (weight - lowerWeight) / (frames[upper].weight - lowerWeight || 1);
  deformer.addShape(frames[upper], share);
  if (upper === 0) return Math.abs(share) * frames[0].reach;
  deformer.addShape(frames[upper - 1], 1 - share);
  return Math.abs(share) * frames[upper].reach + Math.abs(1 - share) * frames[upper - 1].reach;
}
