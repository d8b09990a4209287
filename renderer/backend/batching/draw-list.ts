import { MotionVectorMode, type RenderBoundingBox, ShadowCastMode } from '../../../interprocess/protocol/index.ts';
import { NODE_WORDS, type Transforms } from '../../scene/transforms.ts';
import type { Submesh } from '../assets/mesh.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { GpuTable } from '../gpu/tables.ts';
import { type GroupMember, Groups } from '../groups.ts';
import { GRABS } from '../materials/look.ts';
import type { MaterialInstance, Materials } from '../materials/materials.ts';
import { DrawFlag, type View } from '../view/view.ts';
import { type Batch, Batches } from './batches.ts';
import { type DetailLevel, DetailLevels } from './detail-levels.ts';
import { Style } from './pipelines.ts';

/** The layout of `Draw` in `modules/records`. */
const DRAW_WORDS = 16;
const Word = {
  Node: 0,
  Geometry: 1,
  Material: 2,
  Flags: 3,
  Center: 4,
  Batch: 7,
  Extents: 8,
  FirstIndex: 11,
  LayerNode: 12,
  IndexCount: 13,
  DetailLevel: 14,
} as const;

/** One submesh with one material. */
export interface DrawDescription {
  /** Its vertices and bounds are in this node's space. */
  readonly node: number;
  /** The node whose layer decides which views show it. */
  readonly layerNode: number;
  /** Where its `GeometryHeader` lies in the geometry pool. */
  readonly geometry: number;
  readonly submesh: Submesh;
  readonly bounds: RenderBoundingBox;
  readonly materialId: number;
  readonly blockId: number;
  readonly sortingOrder: number;
  readonly shadowCastMode: number;
  /** A `MotionVectorMode`; `Object` if left out. */
  readonly motionVectorMode?: number;
  /** The contexts that show it, and perhaps `DrawFlag.Sky`. */
  readonly flags: number;
  /** Limits it to the views in which its LOD group has a certain size. */
  readonly detailLevel?: DetailLevel | undefined;
}

export class Draw implements GroupMember {
  /** Set when the list first files it. */
  batch!: Batch;
  /** `DrawFlag` bits, as views test them. */
  flags = 0;
  nextOfNode: Draw | undefined;
  indexInGroup = 0;

  constructor(
    readonly description: DrawDescription,
    readonly row: number,
    readonly material: MaterialInstance,
    /** Breaks ties in sorting: earlier draws go first. */
    readonly serial: number,
  ) {}
}

/** Everything that can be drawn, as rows on the GPU. An unchanged draw costs the CPU nothing, however it moves. */
export class DrawList {
  readonly table: GpuTable;
  readonly batches: Batches;
  readonly detailLevels: DetailLevels;
  /** The visible draws that the CPU has to sort. */
  readonly ordered = new Set<Draw>();
  /** Counts changes to `ordered` and to the batches of its draws. */
  orderedVersion = 0;
  /** Hears of each draw that comes, goes, moves or takes another shape. One that has gone has no flags. */
  onChanged: ((draw: Draw) => void) | null = null;
  /** How many of them read the depth of what lies behind, and how many each of `GRABS`. */
  readonly screenReaders = { depth: 0, grabs: GRABS.map(() => 0) };
  private readonly byMaterial = new Groups<MaterialInstance, Draw>();
  private readonly firstOfNode: (Draw | undefined)[] = [];
  private nextSerial = 0;

  constructor(
    gpu: Gpu,
    private readonly transforms: Transforms,
    private readonly materials: Materials,
  ) {
    this.table = new GpuTable(gpu, 'draws', DRAW_WORDS);
    this.batches = new Batches(gpu);
    this.detailLevels = new DetailLevels(gpu, transforms);
    materials.onRestyled = (instance) => {
      for (const draw of this.byMaterial.of(instance)) this.refile(draw);
    };
    materials.onEdited = (instance) => {
      const { variant } = instance.look;
      if (!this.onChanged || !variant.meets(variant.definition.shapesShadows)) return;
      for (const draw of this.byMaterial.of(instance)) this.onChanged(draw);
    };
  }

  draws(): Iterable<Draw> {
    return this.byMaterial.everyone();
  }

  /** To replace a draw, add the new one first: what they share then stays as it is. */
  add(description: DrawDescription): Draw {
    const material = this.materials.acquire(description.materialId, description.blockId);
    const draw = new Draw(description, this.table.add(), material, this.nextSerial++);
    this.byMaterial.add(material, draw);
    // Without holes, the array stays a plain one.
    while (this.firstOfNode.length <= description.node) this.firstOfNode.push(undefined);
    draw.nextOfNode = this.firstOfNode[description.node];
    this.firstOfNode[description.node] = draw;
    this.file(draw);
    this.setBounds(draw, description.bounds);
    return draw;
  }

  remove(draw: Draw): void {
    const { material, description, nextOfNode } = draw;
    this.setOrdered(draw, false);
    this.batches.leave(draw.batch);
    this.table.remove(draw.row);
    draw.flags = 0;
    this.onChanged?.(draw);
    this.byMaterial.delete(material, draw);
    this.materials.release(material);

    let previous = this.firstOfNode[description.node];
    if (previous === draw) {
      this.firstOfNode[description.node] = nextOfNode;
      return;
    }
    while (previous && previous.nextOfNode !== draw) previous = previous.nextOfNode;
    if (previous) previous.nextOfNode = nextOfNode;
  }

  setBounds(draw: Draw, { center, extents }: RenderBoundingBox): void {
    const at = this.table.edit(draw.row);
    const { floats } = this.table;
    floats[at + Word.Center] = center.x;
    floats[at + Word.Center + 1] = center.y;
    floats[at + Word.Center + 2] = center.z;
    floats[at + Word.Extents] = Math.abs(extents.x);
    floats[at + Word.Extents + 1] = Math.abs(extents.y);
    floats[at + Word.Extents + 2] = Math.abs(extents.z);
    this.onChanged?.(draw);
  }

  /** Writes the centre and radius of a sphere around a draw, in world space. */
  worldSphere(draw: Draw, sphere: Float32Array): Float32Array {
    const { floats } = this.table;
    const { records } = this.transforms;
    const at = draw.row * DRAW_WORDS;
    let squaredRadius = 0;
    for (let axis = 0, row = draw.description.node * NODE_WORDS; axis < 3; axis++, row += 4) {
      let center = records[row + 3];
      let extent = 0;
      for (let column = 0; column < 3; column++) {
        center += records[row + column] * floats[at + Word.Center + column];
        extent += Math.abs(records[row + column]) * floats[at + Word.Extents + column];
      }
      sphere[axis] = center;
      squaredRadius += extent * extent;
    }
    sphere[3] = Math.sqrt(squaredRadius);
    return sphere;
  }

  /** What `passes/cull` decides, on the CPU. `sphere` is the draw's `worldSphere`. */
  isSeen({ flags, description }: Draw, view: View, sphere: Float32Array): boolean {
    const { requiredFlags } = view;
    return (
      (flags & requiredFlags) === requiredFlags &&
      (this.transforms.layerOf(description.layerNode) & view.layerMask) !== 0 &&
      view.sees(sphere) &&
      (!description.detailLevel || this.detailLevels.isChosen(description.detailLevel))
    );
  }

  /** Call before the scene's changes are cleared. */
  flush(): void {
    const { flipped, changed } = this.transforms;
    const { onChanged } = this;
    for (let index = 0; onChanged && index < changed.length; index++) {
      for (let draw = this.firstOfNode[changed.items[index]]; draw; draw = draw.nextOfNode) onChanged(draw);
    }
    for (let index = 0; index < flipped.length; index++) {
      for (let draw = this.firstOfNode[flipped.items[index]]; draw; draw = draw.nextOfNode) this.refile(draw);
    }
    this.table.flush();
    this.detailLevels.table.flush();
    this.batches.blankArguments.flush();
  }

  private refile(draw: Draw): void {
    const old = draw.batch;
    this.setOrdered(draw, false);
    this.file(draw);
    this.batches.leave(old);
    this.onChanged?.(draw);
  }

  private file(draw: Draw): void {
    const { node, layerNode, geometry, submesh, sortingOrder, shadowCastMode, flags, detailLevel } = draw.description;
    const { look, constants } = draw.material;
    const style =
      (this.transforms.isMirrored(node) ? Style.Mirrored : 0) |
      (submesh.isPoints ? Style.Points : 0) |
      (shadowCastMode === ShadowCastMode.DoubleSided ? Style.TwoSidedShadow : 0) |
      (detailLevel?.fades ? Style.Fading : 0) |
      (flags & DrawFlag.Sky ? Style.Sky : 0);
    const batch = this.batches.join(look, submesh, style, sortingOrder);
    const isVisible = shadowCastMode !== ShadowCastMode.ShadowOnly;
    const castsShadow = look.castsShadows && shadowCastMode !== ShadowCastMode.Off;
    draw.batch = batch;
    draw.flags = flags | (isVisible ? DrawFlag.Visible : 0) | (castsShadow ? DrawFlag.CastsShadow : 0);
    if (draw.description.motionVectorMode === MotionVectorMode.Camera) draw.flags |= DrawFlag.StillInWorld;
    if (draw.description.motionVectorMode === MotionVectorMode.NoMotion) draw.flags |= DrawFlag.StillOnScreen;
    if (look.canBeHidden) draw.flags |= DrawFlag.CanBeHidden;
    // Any other style draws differently as a shadow, which is how occluders are drawn.
    if (look.isSolid && (style & ~Style.Mirrored) === 0) draw.flags |= DrawFlag.Occluder;
    this.setOrdered(draw, isVisible);

    const at = this.table.edit(draw.row);
    const { words } = this.table;
    words[at + Word.Node] = node;
    words[at + Word.Geometry] = geometry;
    words[at + Word.Material] = constants.start / 4;
    words[at + Word.Batch] = batch.row;
    words[at + Word.Flags] = batch.isOrdered ? draw.flags & ~DrawFlag.Visible : draw.flags;
    words[at + Word.FirstIndex] = submesh.firstIndex;
    words[at + Word.IndexCount] = submesh.indexCount;
    words[at + Word.LayerNode] = layerNode;
    words[at + Word.DetailLevel] = detailLevel?.row ?? 0;
  }

  private setOrdered(draw: Draw, isMember: boolean): void {
    const { look, isOrdered } = draw.batch;
    if (!isOrdered || this.ordered.has(draw) === isMember) return;
    if (isMember) this.ordered.add(draw);
    else this.ordered.delete(draw);
    this.orderedVersion++;
    if (look.readsDepth) this.screenReaders.depth += isMember ? 1 : -1;
    if (look.grab >= 0) this.screenReaders.grabs[look.grab] += isMember ? 1 : -1;
  }
}
