import { type LightStateRow, LightType, type RenderSH2 } from '../../../interprocess/protocol/index.ts';
import { lights } from '../../scene/kinds/lights.ts';
import type { StateRenderable } from '../../scene/renderable.ts';
import { NODE_WORDS } from '../../scene/transforms.ts';
import type { Backend, Feature } from '../backend.ts';
import { Drawer } from '../batching/drawer.ts';
import { toLinear } from '../color.ts';
import type { Resource } from '../gpu/binding-layout.ts';
import { GrowingBuffer, UniformBuffer } from '../gpu/buffers.ts';
import { Kernel } from '../gpu/programs.ts';
import { Stage } from '../graph/plan.ts';
import type { Pass } from '../graph/render-graph.ts';

export type Light = StateRenderable<LightStateRow>;

export const MAX_LIGHTS = 4096;

// As in `modules/light-records`.
const LIGHT_WORDS = 12;
const CLUSTER_COUNT: number = 16 * 9 * 24;
const AMBIENT_WORD = 4;

/** The basis constants, which `RenderSH2` leaves out. */
const SH_FACTORS: readonly [keyof RenderSH2, number][] = [
  ['sh0', 0.2820948],
  ['sh1', 0.4886025],
  ['sh2', 0.4886025],
  ['sh3', 0.4886025],
  ['sh4', 1.0925484],
  ['sh5', 1.0925484],
  ['sh6', 0.3153916],
  ['sh7', 1.0925484],
  ['sh8', 0.5462742],
];

/** The scene's lights and ambient light on the GPU. For each view, a pass sorts the lights into clusters of its frustum. */
export class Lights implements Feature {
  /** Those that shine, directional ones first, in the order of their records. */
  active: Light[] = [];
  private directionalCount = 0;
  private readonly records: GrowingBuffer;
  private readonly clusters: GrowingBuffer;
  private readonly uniform: UniformBuffer;
  private readonly kernel: Kernel;
  private readonly resources: Record<string, Resource>;
  private readonly drawer: Drawer;
  private transformsVersion = 0;

  constructor(private readonly backend: Backend) {
    const { gpu } = backend;
    this.drawer = backend.get(Drawer);
    this.records = new GrowingBuffer(gpu, 'lights');
    this.clusters = new GrowingBuffer(gpu, 'light clusters');
    this.uniform = new UniformBuffer(gpu, 'lighting', AMBIENT_WORD + SH_FACTORS.length * 4);
    this.kernel = new Kernel(gpu, 'passes/cluster-lights');
    this.resources = Object.assign(this.drawer.bindings.lightingResources, {
      lighting: this.uniform.buffer,
      lights: this.records.buffer,
      clusters: this.clusters.buffer,
      view: this.drawer.viewUniform.buffer,
    });
  }

  readonly passes: readonly Pass[] = [
    {
      name: 'light clusters',
      stage: Stage.Cull,
      setup: (builder) => {
        builder.read('visibility');
        builder.provide('clusters');
        return () => this.kernel.run(this.resources, CLUSTER_COUNT * this.wordsPerCluster);
      },
    },
  ];

  /** A cluster has one bit for each light that is not directional. */
  private get wordsPerCluster(): number {
    return Math.ceil((this.active.length - this.directionalCount) / 32);
  }

  sync(): void {
    if (this.haveChanged()) this.writeLights();
    this.transformsVersion = this.backend.scene.transforms.version;

    const { words, floats } = this.uniform;
    const ambient = this.backend.scene.mainSpace?.state.ambientLight;
    words[0] = this.directionalCount;
    words[1] = this.active.length;
    words[2] = this.wordsPerCluster;
    for (let index = 0, at = AMBIENT_WORD; index < SH_FACTORS.length; index++, at += 4) {
      const coefficient = ambient?.[SH_FACTORS[index][0]];
      const factor = SH_FACTORS[index][1];
      floats[at] = (coefficient?.x ?? 0) * factor;
      floats[at + 1] = (coefficient?.y ?? 0) * factor;
      floats[at + 2] = (coefficient?.z ?? 0) * factor;
    }
    this.uniform.upload();
  }

  private haveChanged(): boolean {
    const { scene } = this.backend;
    const { all, changed } = scene.registry(lights);
    for (const { node } of all) if (scene.transforms.changedAt[node] > this.transformsVersion) return true;
    return changed.length > 0;
  }

  private writeLights(): void {
    const { scene, gpu } = this.backend;
    const { records: nodes } = scene.transforms;
    const shining = [...scene.registry(lights).all].filter(
      ({ node, state }) => scene.transforms.layerOf(node) !== 0 && state.intensity !== 0,
    );
    const directional = shining.filter(({ state }) => state.type === LightType.Directional);
    const local = shining.filter(({ state }) => state.type !== LightType.Directional && state.range > 0);
    this.active = directional.concat(local).slice(0, MAX_LIGHTS);
    this.directionalCount = Math.min(directional.length, MAX_LIGHTS);
    if (this.active.length === 0) return;

    this.resources.lights = this.records.reserve(this.active.length * LIGHT_WORDS);
    this.resources.clusters = this.clusters.reserve(CLUSTER_COUNT * this.wordsPerCluster);
    let at = gpu.recorder.stage(this.records.buffer, 0, this.active.length * LIGHT_WORDS);
    const { floats, words } = gpu.recorder;
    for (const { node, state } of this.active) {
      const row = node * NODE_WORDS;
      const length = Math.hypot(nodes[row + 2], nodes[row + 6], nodes[row + 10]) || 1;
      const { color, intensity } = state;
      for (let axis = 0; axis < 3; axis++) {
        floats[at + axis] = nodes[row + axis * 4 + 3];
        floats[at + 4 + axis] = nodes[row + axis * 4 + 2] / length;
      }
      floats[at + 3] = state.range;
      words[at + 7] = state.type;
      floats[at + 8] = toLinear(color.x * intensity) || 0;
      floats[at + 9] = toLinear(color.y * intensity) || 0;
      floats[at + 10] = toLinear(color.z * intensity) || 0;
      floats[at + 11] = Math.tan((Math.min(Math.max(state.spotAngle || 0, 0.1), 179) * Math.PI) / 360);
      at += LIGHT_WORDS;
    }
  }
}
