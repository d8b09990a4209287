import { messageOf } from '../../../diagnostics/errors.ts';
import { log } from '../../../diagnostics/log.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { loadShader } from '../gpu/shader-source.ts';
import type { Look } from '../materials/look.ts';
import type { PassState } from '../materials/pass-state.ts';
import type { Variant } from '../materials/variant.ts';
import { type DrawTarget, SHADOW_TARGET } from './draw-target.ts';
import type { SharedBindings } from './shared-bindings.ts';

/** Bits for what a pipeline depends on besides the material. */
export const Style = { Mirrored: 1, Points: 2, TwoSidedShadow: 4, Sky: 8, Fading: 64 } as const;

/** Pushes steep casters away from the light, by their slope across this many texels. */
const SHADOW_SLOPE_BIAS = -1.5;

interface Program {
  readonly name: string;
  readonly module: GPUShaderModule;
  readonly layout: GPUPipelineLayout;
  /** By fixed state. Null while it compiles, or if it failed to. */
  readonly pipelines: Map<string, GPURenderPipeline | null>;
}

type FixedState = Pick<GPURenderPipelineDescriptor, 'primitive' | 'depthStencil' | 'multisample'>;

/** Compiles pipelines off the frame. Until one is ready, its draws keep their earlier look or are left out. */
export class Pipelines {
  /** Counts the compilations that have ended. */
  version = 0;
  private readonly compiling = new Set<Promise<void>>();
  private readonly programs = new WeakMap<Variant, Program>();
  /** The styles in which a look has been drawn into each target. */
  private readonly uses = new WeakMap<Look, Map<DrawTarget, Set<number>>>();
  /** Casts the shadow of every material that neither moves vertices nor discards pixels. */
  private readonly solidShadow: Program;

  constructor(
    private readonly gpu: Gpu,
    private readonly bindings: SharedBindings,
    private readonly onReady: () => void,
  ) {
    const source = loadShader('passes/solid-shadow');
    this.solidShadow = this.createProgram(source.name, gpu.createShaderModule(source), [bindings.scene.layout]);
  }

  get isCompiling(): boolean {
    return this.compiling.size > 0;
  }

  async settled(): Promise<void> {
    while (this.isCompiling) await Promise.all(this.compiling);
  }

  /** Whether a look draws into a target with the shared shadow shader, which needs no material bound. */
  isSolidShadow({ variant }: Look, target: DrawTarget): boolean {
    return target === SHADOW_TARGET && !variant.meets(variant.definition.shapesShadows);
  }

  /** One for each pass, or null if it is not ready. Too slow for every frame: ask when recording a bundle. */
  forPasses(look: Look, style: number, target: DrawTarget): (GPURenderPipeline | null)[] {
    const uses = this.uses.get(look) ?? new Map<DrawTarget, Set<number>>();
    this.uses.set(look, uses.set(target, (uses.get(target) ?? new Set<number>()).add(style)));
    const states = target === SHADOW_TARGET ? look.states.slice(0, Number(look.castsShadows)) : look.states;
    return states.map((_, passIndex) => this.get(look, passIndex, style, target));
  }

  isDrawnInto(look: Look, target: DrawTarget): boolean {
    return this.uses.get(look)?.has(target) ?? false;
  }

  /** Starts the pipelines that `wanted` needs to be drawn wherever `shown` is, and says whether all are ready. */
  canReplace(shown: Look, wanted: Look): boolean {
    if (shown.pipelineKey === wanted.pipelineKey) return true;
    let isReady = true;
    for (const [target, styles] of this.uses.get(shown) ?? []) {
      for (const style of styles) if (this.forPasses(wanted, style, target).includes(null)) isReady = false;
    }
    return isReady;
  }

  /** Null until it is ready. */
  get(look: Look, passIndex: number, style: number, target: DrawTarget): GPURenderPipeline | null {
    const isSolid = this.isSolidShadow(look, target);
    const program = isSolid ? this.solidShadow : this.programOf(look.variant);
    const isPulled = !isSolid && look.variant.definition.passes[passIndex].isPulled;
    const fixed = fixedState(look, passIndex, isPulled ? style & ~Style.Points : style, target);
    const targets = target.colorFormats.map((format) => format && targetState(look.states[passIndex], format));
    const key = JSON.stringify([target.name, passIndex, style & (Style.Sky | Style.Fading), fixed, targets]);
    const known = program.pipelines.get(key);
    if (known !== undefined) return known;

    const { name: label, module, layout } = program;
    const constants = { PASS: passIndex, IS_SKY: style & Style.Sky ? 1 : 0, FADES: style & Style.Fading ? 1 : 0 };
    const descriptor: GPURenderPipelineDescriptor = {
      ...fixed,
      label,
      layout,
      vertex: { module, entryPoint: 'vertexMain' },
    };
    if (!isSolid) {
      descriptor.vertex.constants = constants;
      descriptor.fragment = { module, entryPoint: target.fragmentEntry, constants, targets };
    }
    this.compile(program, key, descriptor);
    return null;
  }

  private compile(program: Program, key: string, descriptor: GPURenderPipelineDescriptor): void {
    program.pipelines.set(key, null);
    const compilation: Promise<void> = this.gpu
      .waitFor(this.gpu.device.createRenderPipelineAsync(descriptor))
      .then(
        (pipeline) => void program.pipelines.set(key, pipeline),
        (error: unknown) => log.error(`GPU error: ${program.name} has no pipeline: ${messageOf(error)}`),
      )
      .then(() => {
        this.compiling.delete(compilation);
        this.version++;
        this.onReady();
      });
    this.compiling.add(compilation);
  }

  private programOf(variant: Variant): Program {
    let program = this.programs.get(variant);
    if (!program) {
      const { scene, lighting, screen } = this.bindings;
      const layouts = [scene, lighting, variant.bindings, screen].map(({ layout }) => layout);
      program = this.createProgram(variant.name, variant.module, layouts);
      this.programs.set(variant, program);
    }
    return program;
  }

  private createProgram(name: string, module: GPUShaderModule, bindGroupLayouts: GPUBindGroupLayout[]): Program {
    return { name, module, layout: this.gpu.device.createPipelineLayout({ bindGroupLayouts }), pipelines: new Map() };
  }
}

/** Integer attachments cannot blend. They describe the surface whose depth is kept. */
function targetState({ target, depthStencil }: PassState, format: GPUTextureFormat): GPUColorTargetState {
  if (!format.endsWith('uint')) return { ...target, format };
  return { format, writeMask: depthStencil.depthWriteEnabled ? GPUColorWrite.ALL : 0 };
}

function fixedState(look: Look, passIndex: number, style: number, target: DrawTarget): FixedState {
  const state = look.states[passIndex];
  const isShadow = target === SHADOW_TARGET;
  const depthStencil: GPUDepthStencilState = {
    ...(isShadow
      ? { depthWriteEnabled: true, depthCompare: 'greater', depthBiasSlopeScale: SHADOW_SLOPE_BIAS }
      : state.depthStencil),
    ...(style & Style.Sky ? { depthWriteEnabled: false, depthCompare: 'greater-equal' } : {}),
    ...(style & (Style.Sky | Style.Points) ? { depthBias: 0, depthBiasSlopeScale: 0 } : {}),
    format: target.depthStencilFormat,
  };
  return {
    depthStencil,
    primitive: {
      topology: style & Style.Points ? 'point-list' : 'triangle-list',
      frontFace: style & Style.Mirrored ? 'ccw' : 'cw',
      cullMode: style & Style.Sky || (isShadow && style & Style.TwoSidedShadow) ? 'none' : state.cullMode,
    },
    multisample: { count: target.sampleCount, alphaToCoverageEnabled: state.alphaToCoverage && target.sampleCount > 1 },
  };
}
