import { vec3 } from 'gl-matrix';
import {
  LightType,
  make,
  type QualityConfig,
  ShadowCascadeMode,
  ShadowResolutionMode,
  ShadowType,
} from '../../../interprocess/protocol/index.ts';
import type { CommandHandlers } from '../../host-link.ts';
import { NODE_WORDS } from '../../scene/transforms.ts';
import type { Backend, Feature } from '../backend.ts';
import { SHADOW_TARGET } from '../batching/draw-target.ts';
import { Drawer } from '../batching/drawer.ts';
import { UniformBuffer } from '../gpu/buffers.ts';
import { Stage } from '../graph/plan.ts';
import type { Pass } from '../graph/render-graph.ts';
import type { CameraView } from '../view/camera-view.ts';
import { DrawFlag, View } from '../view/view.ts';
import { aimCascade, boundSlice, CASCADE_ENDS } from './cascades.ts';
import { type Light, Lights } from './lights.ts';

/** Pixels a side for each cascade, by `ShadowResolutionMode`. */
const CASCADE_SIZES: readonly number[] = [512, 1024, 2048, 4096];

// The layout of `SunShadow` in `modules/shadows`.
const HEADER_WORDS = 8;
const CASCADE_WORDS = 24;
const MAX_CASCADES = 4;

const isSun = ({ state }: Light): boolean =>
  state.type === LightType.Directional && state.shadowType !== ShadowType.None;

/** Cascaded shadows of the first directional light that casts any, in the quarters of one depth texture. */
export class SunShadows implements Feature {
  private quality: QualityConfig = make.QualityConfig({
    shadowCascades: ShadowCascadeMode.FourCascades,
    shadowResolution: ShadowResolutionMode.Medium,
    shadowDistance: 75,
  });
  private atlas: { texture: GPUTexture; view: GPUTextureView } | null = null;
  private readonly uniform: UniformBuffer;
  private readonly drawer: Drawer;
  private readonly lights: Lights;
  private readonly cascade = new View();
  private readonly direction: vec3 = vec3.create();
  private readonly sphere = new Float32Array(4);

  constructor(private readonly backend: Backend) {
    this.drawer = backend.get(Drawer);
    this.lights = backend.get(Lights);
    this.uniform = new UniformBuffer(backend.gpu, 'sun shadow', HEADER_WORDS + MAX_CASCADES * CASCADE_WORDS);
    this.cascade.drawFlag = DrawFlag.CastsShadow;
    Object.assign(this.drawer.bindings.lightingResources, {
      sunShadow: this.uniform.buffer,
      shadowSampler: backend.gpu.device.createSampler({
        compare: 'greater-equal',
        magFilter: 'linear',
        minFilter: 'linear',
      }),
    });
  }

  readonly commands: CommandHandlers = {
    QualityConfig: (quality) => {
      this.quality = quality;
    },
  };

  readonly passes: readonly Pass[] = [
    {
      name: 'sun shadows',
      stage: Stage.Prepare,
      setup: (builder, view) => {
        builder.provide('shadows');
        return () => this.draw(view);
      },
    },
  ];

  private draw(view: CameraView): void {
    const { words, floats } = this.uniform;
    const distance = Math.min(this.quality.shadowDistance, view.far);
    const index = view.drawsShadows && distance > view.near ? this.lights.active.findIndex(isSun) : -1;
    words[0] = index;
    if (index >= 0) {
      const { node, state } = this.lights.active[index];
      const ends = CASCADE_ENDS[this.quality.shadowCascades] ?? CASCADE_ENDS[0];
      const { records } = this.backend.scene.transforms;
      const row = node * NODE_WORDS;
      vec3.normalize(this.direction, vec3.set(this.direction, records[row + 2], records[row + 6], records[row + 10]));
      words[1] = ends.length;
      words[2] = state.shadowType === ShadowType.Soft ? 1 : 0;
      floats[3] = Math.min(Math.max(state.shadowStrength, 0), 1);
      floats[4] = distance;
      floats[5] = state.shadowBias;
      floats[6] = state.shadowNormalBias;
      for (let cascade = 0; cascade < ends.length; cascade++) {
        const near = Math.max(view.near, cascade > 0 ? ends[cascade - 1] * distance : 0);
        boundSlice(view, near, Math.max(near, ends[cascade] * distance), this.sphere);
        this.drawCascade(view, cascade);
      }
    }
    this.uniform.upload();
  }

  private drawCascade(view: CameraView, index: number): void {
    const { cascade, drawer, backend } = this;
    const size = CASCADE_SIZES[this.quality.shadowResolution] ?? CASCADE_SIZES[0];
    const at = HEADER_WORDS + index * CASCADE_WORDS;
    const { floats } = this.uniform;
    cascade.width = cascade.height = size;
    cascade.layerMask = view.layerMask;
    cascade.context = view.context;
    floats[at + 20] = aimCascade(cascade, this.direction, this.sphere);
    cascade.update(backend.seconds);
    floats.set(cascade.viewProjection, at);
    floats.set(this.sphere, at + 16);

    const atlas = this.atlasOfSize(size * 2);
    drawer.cull(cascade);
    const pass = backend.gpu.recorder.beginRenderPass({
      label: 'sun shadow',
      colorAttachments: [],
      depthStencilAttachment: {
        view: atlas,
        depthLoadOp: index === 0 ? 'clear' : 'load',
        depthClearValue: 0,
        depthStoreOp: 'store',
      },
    });
    pass.setViewport((index & 1) * size, (index >> 1) * size, size, size, 0, 1);
    drawer.drawCulled(pass, SHADOW_TARGET);
    pass.end();
  }

  private atlasOfSize(size: number): GPUTextureView {
    if (this.atlas?.texture.width !== size) {
      const { device, recorder } = this.backend.gpu;
      if (this.atlas) recorder.retire(this.atlas.texture);
      const texture = device.createTexture({
        label: 'shadow atlas',
        size: [size, size],
        format: SHADOW_TARGET.depthStencilFormat,
        usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING,
      });
      this.atlas = { texture, view: texture.createView() };
      this.drawer.bindings.lightingResources.shadowAtlas = this.atlas.view;
    }
    return this.atlas.view;
  }
}
