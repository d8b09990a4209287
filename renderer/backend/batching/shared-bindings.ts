import { BindingLayout, type Resource } from '../gpu/binding-layout.ts';
import { type Gpu, HDR_FORMAT } from '../gpu/gpu.ts';
import { loadShader } from '../gpu/shader-source.ts';
import { SHADOW_TARGET } from './draw-target.ts';

export const Group = { Scene: 0, Lighting: 1, Screen: 3 } as const;

/** The bind groups that every material has besides its own. Their shader modules declare them. */
export class SharedBindings {
  readonly scene: BindingLayout;
  readonly lighting: BindingLayout;
  readonly screen: BindingLayout;
  /** The features that own the variables of `modules/lighting` put them here. */
  readonly lightingResources: Record<string, Resource> = {};
  /** Null while no light casts a shadow. */
  shadowAtlas: GPUTextureView | null = null;
  private readonly blankColor: GPUTextureView;
  private readonly blankShadows: GPUTextureView;

  constructor(gpu: Gpu) {
    const { VERTEX, FRAGMENT } = GPUShaderStage;
    const layoutOf = (name: string, group: number, stages: GPUShaderStageFlags): BindingLayout =>
      new BindingLayout(gpu.device, name, loadShader(name).code, group, stages);
    const blank = (format: GPUTextureFormat): GPUTextureView =>
      gpu.device
        .createTexture({ label: 'blank', size: [1, 1], format, usage: GPUTextureUsage.TEXTURE_BINDING })
        .createView();
    this.scene = layoutOf('modules/scene', Group.Scene, VERTEX | FRAGMENT);
    this.lighting = layoutOf('modules/lighting', Group.Lighting, FRAGMENT);
    this.screen = layoutOf('modules/screen', Group.Screen, FRAGMENT);
    this.blankColor = blank(HDR_FORMAT);
    this.blankShadows = blank(SHADOW_TARGET.depthStencilFormat);
    this.lightingResources.linearSampler = gpu.linearSampler;
  }

  /** A pass that draws into the shadow atlas may not have it bound. */
  lightingGroup(drawsShadows: boolean): GPUBindGroup {
    this.lightingResources.shadowAtlas = (!drawsShadows && this.shadowAtlas) || this.blankShadows;
    return this.lighting.bind(this.lightingResources);
  }

  screenGroup(
    screenColor: GPUTextureView = this.blankColor,
    screenDepth: GPUTextureView = this.blankColor,
  ): GPUBindGroup {
    return this.screen.bind({ screenColor, screenDepth, screenSampler: this.lightingResources.linearSampler });
  }
}
