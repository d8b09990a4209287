import type { Condition, ShaderDefinition } from '../../../interprocess/shaders/definition.ts';
import { keywordsOf } from '../../../interprocess/shaders/keywords.ts';
import { BindingLayout } from '../gpu/binding-layout.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { loadShader, type ShaderSource } from '../gpu/shader-source.ts';
import { type ConstantsLayout, layOutConstants, type TextureSlot } from './constants.ts';
import { statePropertiesOf } from './pass-state.ts';
import { MATERIAL_GROUP, writePrelude } from './prelude.ts';

/** A shader with a choice of keywords. */
export class Variant {
  readonly keywords: ReadonlySet<string>;
  readonly constants: ConstantsLayout;
  readonly boundTextures: readonly TextureSlot[];
  /** The properties that decide its passes' state. */
  readonly stateProperties: readonly string[];
  readonly bindings: BindingLayout;
  readonly module: GPUShaderModule;
  /** Resolves with the compiler's first complaint, as `file:line: message`, or with null. */
  readonly problem: Promise<string | null>;

  constructor(
    gpu: Gpu,
    readonly name: string,
    readonly definition: ShaderDefinition,
    bits: number,
  ) {
    const { device } = gpu;
    this.keywords = keywordsOf(definition, bits);
    this.constants = layOutConstants(definition);
    this.boundTextures = this.constants.textures.filter(({ needs }) => this.meets(needs ?? true));
    this.stateProperties = [...new Set(definition.passes.flatMap(statePropertiesOf))];
    const source = loadShader(definition.source, writePrelude(this));
    device.pushErrorScope('validation');
    this.module = gpu.createShaderModule(source);
    this.bindings = new BindingLayout(
      device,
      name,
      source.code,
      MATERIAL_GROUP,
      GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT,
    );
    this.problem = device.popErrorScope().then((error) => error && this.describe(error, source));
  }

  meets(condition: Condition | undefined): boolean {
    return typeof condition === 'object' ? condition.some((keyword) => this.keywords.has(keyword)) : !!condition;
  }

  samplerOwner(slot: TextureSlot): TextureSlot {
    return this.boundTextures.find(({ name }) => name === slot.samplerOf) ?? slot;
  }

  private async describe(error: GPUError, source: ShaderSource): Promise<string> {
    const first = (await this.module.getCompilationInfo()).messages.find(({ type }) => type === 'error');
    return first ? `${source.locate(first.lineNum)}: ${first.message}` : error.message;
  }
}
