import { NODE_WORDS } from '../../scene/transforms.ts';
import { Meshes } from '../assets/meshes.ts';
import type { Backend, Feature } from '../backend.ts';
import type { Resource, Resources } from '../gpu/binding-layout.ts';
import { GrowingBuffer, type PoolRange, UniformBuffer } from '../gpu/buffers.ts';
import { Kernel } from '../gpu/programs.ts';
import { RowMirror } from '../gpu/tables.ts';
import { Materials } from '../materials/materials.ts';
import { VIEW_WORDS, type View } from '../view/view.ts';
import { ARGUMENT_WORDS } from './batches.ts';
import { BinBundles } from './bin-bundles.ts';
import type { BundleContext } from './bundles.ts';
import { DrawList } from './draw-list.ts';
import { type DrawTarget, SHADOW_TARGET, type ViewTargets } from './draw-target.ts';
import { Pipelines } from './pipelines.ts';
import { SharedBindings } from './shared-bindings.ts';

/**
 * Culls and draws the draw list. Views take turns with one uniform buffer, one list of visible draws and one buffer of
 * indirect arguments, which is why the same bundles serve them all.
 */
export class Drawer implements Feature {
  readonly list: DrawList;
  readonly bindings: SharedBindings;
  readonly pipelines: Pipelines;
  /** Holds the view that `useView` or `cull` was last given. */
  readonly viewUniform: UniformBuffer;
  /** The arguments of the sorted draws of the current view. */
  readonly orderedArguments: GrowingBuffer;
  /** The view that `cull` was last given. */
  culledFor: View | null = null;
  /** Each hears of every view that is about to be drawn, shadow maps included, outside any render pass. */
  readonly viewListeners: ((view: View) => void)[] = [];
  private orderedInstances: PoolRange = { start: 0, length: 0 };
  private readonly nodes: RowMirror;
  private readonly culledArguments: GrowingBuffer;
  private readonly cullKernel: Kernel;
  private readonly meshes: Meshes;
  private readonly materials: Materials;
  private readonly blankScreen: GPUBindGroup;
  private readonly binBundles = new Map<DrawTarget, BinBundles>();
  private readonly currentResources: Record<string, Resource> = {};

  constructor(private readonly backend: Backend) {
    const { gpu, scene } = backend;
    this.meshes = backend.get(Meshes);
    this.materials = backend.get(Materials);
    this.list = new DrawList(gpu, scene.transforms, this.materials);
    this.bindings = new SharedBindings(gpu);
    this.blankScreen = this.bindings.screenGroup();
    this.pipelines = new Pipelines(gpu, this.bindings, () => {
      backend.isStale = true;
      this.materials.retryWaiting();
    });
    this.materials.canReplace = (shown, wanted) => this.pipelines.canReplace(shown, wanted);
    this.viewUniform = new UniformBuffer(gpu, 'view', VIEW_WORDS);
    this.nodes = new RowMirror(gpu, 'nodes', NODE_WORDS);
    this.culledArguments = new GrowingBuffer(gpu, 'culled arguments', GPUBufferUsage.INDIRECT);
    this.orderedArguments = new GrowingBuffer(gpu, 'sorted arguments', GPUBufferUsage.INDIRECT);
    this.cullKernel = new Kernel(gpu, 'passes/cull');
  }

  /** The variables of `modules/scene` and `passes/cull`. Buffers are replaced as they grow, so ask each time. */
  get resources(): Readonly<Record<string, Resource>> {
    const resources = this.currentResources;
    resources.view = this.viewUniform.buffer;
    resources.nodes = this.nodes.buffer;
    resources.draws = this.list.table.buffer;
    resources.detailLevels = this.list.detailLevels.table.buffer;
    resources.detailViewer = this.list.detailLevels.viewer.buffer;
    resources.instances = this.list.batches.instances.buffer;
    resources.geometry = this.meshes.geometry.buffer;
    resources.indices = this.meshes.indices.buffer;
    resources.materials = this.materials.constants.buffer;
    resources.drawArguments = this.culledArguments.buffer;
    return resources;
  }

  /** Where in `instances` the sorted draws of the current view are listed. */
  get firstOrderedInstance(): number {
    return this.orderedInstances.start;
  }

  beforeDrawing(): void {
    const { list } = this;
    const { transforms } = this.backend.scene;
    list.flush();
    this.nodes.update(transforms.recordWords, transforms.count, transforms.changed);
    this.culledArguments.reserve(list.batches.blankArguments.rowCount * ARGUMENT_WORDS);
    this.orderedArguments.reserve(list.ordered.size * ARGUMENT_WORDS);
    if (list.ordered.size > this.orderedInstances.length) {
      list.batches.instances.free(this.orderedInstances);
      this.orderedInstances = list.batches.instances.allocate(list.ordered.size * 2);
    }
  }

  /** Makes later draws see `view`, and keeps what was culled. */
  useView(view: View): void {
    this.viewUniform.upload(view.words);
  }

  /**
   * Makes later draws see `view`, and only what it sees. Call the view's `update` first.
   * A `kernel` that imports `passes/cull` may leave out more.
   */
  cull(view: View, kernel: Kernel = this.cullKernel, resources: Resources = this.resources): void {
    const { blankArguments } = this.list.batches;
    for (const listener of this.viewListeners) listener(view);
    this.useView(view);
    this.culledFor = view;
    if (blankArguments.rowCount === 0) return;
    const bytes = blankArguments.rowCount * ARGUMENT_WORDS * 4;
    this.backend.gpu.recorder.encoder.copyBufferToBuffer(
      blankArguments.buffer,
      0,
      this.culledArguments.buffer,
      0,
      bytes,
    );
    kernel.run(resources, this.list.table.rowCount);
  }

  /** Draws what the last `cull` kept: opaque objects and the sky, or for a shadow map its casters. */
  drawCulled(pass: GPURenderPassEncoder, target: DrawTarget): void {
    let bundles = this.binBundles.get(target);
    if (!bundles) {
      bundles = new BinBundles(this.backend.gpu.device, this.pipelines, this.list.batches.bins);
      this.binBundles.set(target, bundles);
    }
    bundles.draw(pass, this.context(bundles.context, target, this.blankScreen, this.culledArguments.buffer));
  }

  /** Starts the pipelines for drawing into `wanted` what is drawn into `shown`. Returns whether any is compiling. */
  prepareTargets(shown: ViewTargets, wanted: ViewTargets): boolean {
    const { pipelines } = this;
    let isMissing = false;
    for (const { look, style, isOrdered } of this.list.batches.all()) {
      const kind = isOrdered ? 'ordered' : 'opaque';
      if (shown[kind] === wanted[kind] || !pipelines.isDrawnInto(look, shown[kind])) continue;
      if (pipelines.forPasses(look, style, wanted[kind]).includes(null)) isMissing = true;
    }
    return isMissing && pipelines.isCompiling;
  }

  /** `previous`, if nothing in it has been replaced. */
  context(
    previous: BundleContext | null,
    target: DrawTarget,
    screen: GPUBindGroup,
    drawArguments: GPUBuffer,
  ): BundleContext {
    // The scene's group holds the index buffer too.
    const scene = this.bindings.scene.bind(this.resources);
    const lighting = this.bindings.lightingGroup(target === SHADOW_TARGET);
    const isSame =
      previous?.target === target &&
      previous.scene === scene &&
      previous.lighting === lighting &&
      previous.screen === screen &&
      previous.drawArguments === drawArguments;
    return isSame ? previous : { target, scene, lighting, screen, drawArguments, indices: this.meshes.indices.buffer };
  }
}
