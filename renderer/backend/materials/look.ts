import { SHADERS } from '../../../interprocess/shaders/catalog.ts';
import type { SampledTexture } from '../assets/textures.ts';
import type { Resource } from '../gpu/binding-layout.ts';
import { type FloatReader, type PassState, resolvePassState, stencilReferenceOf } from './pass-state.ts';
import type { Variant } from './variant.ts';

/** Unity sorts queues up to this one as opaque, and draws the sky after them. */
export const LAST_OPAQUE_QUEUE = 2500;

/** The copies of the screen that shaders read: first the one taken for each object, then the shared ones. */
export const GRABS: readonly string[] = [
  ...new Set(['per-object', ...[...SHADERS.values()].flatMap(({ grab }) => grab ?? [])]),
];
export const PER_OBJECT_GRAB = 0;

function isPlainlyDepthTested({ depthStencil }: PassState): boolean {
  const { depthCompare, depthBias, depthBiasSlopeScale, stencilFront } = depthStencil;
  const { compare, passOp, depthFailOp } = stencilFront ?? {};
  const usesStencil = compare !== 'always' || passOp !== 'keep' || depthFailOp !== 'keep';
  return (
    (depthCompare === 'greater' || depthCompare === 'greater-equal') &&
    !depthBias &&
    !depthBiasSlopeScale &&
    !usesStencil
  );
}

function readsTarget(blend: GPUBlendState | undefined): boolean {
  return !!blend && (blend.color.dstFactor !== 'zero' || !!blend.color.srcFactor?.includes('dst'));
}

/**
 * All that a draw call fixes: shader, state, queue and textures.
 * Materials that differ only in their constants share a look, and so a call.
 */
export class Look {
  readonly bindGroup: GPUBindGroup;
  readonly states: readonly PassState[];
  readonly stencilReference: number;
  readonly castsShadows: boolean;
  readonly readsDepth: boolean;
  /** An index into `GRABS`, or -1. */
  readonly grab: number;
  /** Whether its draws are sorted one by one, after the sky. */
  readonly isOrdered: boolean;
  /** Whether it leaves no trace when it lies behind something solid. */
  readonly canBeHidden: boolean;
  /** Whether it covers all that lies behind its triangles. */
  readonly isSolid: boolean;
  users = 0;

  constructor(
    readonly key: string,
    /** Looks that agree in this draw with the same pipelines. */
    readonly pipelineKey: string,
    readonly variant: Variant,
    readonly queue: number,
    readonly readState: FloatReader,
    textures: readonly SampledTexture[],
  ) {
    const { passes, castsShadows, readsDepth, grab } = variant.definition;
    const resources: Record<string, Resource> = {};
    variant.boundTextures.forEach(({ name }, index) => {
      resources[`texture${name}`] = textures[index].view;
      resources[`sampler${name}`] = textures[index].sampler;
    });
    this.bindGroup = variant.bindings.bind(resources);
    this.states = passes.map((pass) => resolvePassState(pass, readState));
    this.stencilReference = Math.max(0, ...passes.map((pass) => stencilReferenceOf(pass, readState)));
    this.castsShadows = variant.meets(castsShadows);
    this.readsDepth = variant.meets(readsDepth);
    this.grab = GRABS.indexOf(grab ?? '');
    this.isOrdered = queue > LAST_OPAQUE_QUEUE || this.readsDepth || grab !== undefined;
    this.canBeHidden = this.states.every(isPlainlyDepthTested) && !passes.some(({ isPulled }) => isPulled);
    const [{ target, depthStencil, alphaToCoverage }] = this.states;
    const isOpaque = target.writeMask === GPUColorWrite.ALL && !readsTarget(target.blend) && !alphaToCoverage;
    const isWhole = this.castsShadows && !variant.meets(variant.definition.shapesShadows);
    this.isSolid = this.canBeHidden && !this.isOrdered && isOpaque && isWhole && !!depthStencil.depthWriteEnabled;
  }
}

/** Shares looks among the materials that hold them. */
export class Looks {
  private readonly byKey = new Map<string, Look>();

  /** `textures` are those of the variant's `boundTextures`. */
  acquire(variant: Variant, queue: number, read: FloatReader, textures: readonly SampledTexture[]): Look {
    const stateValues = variant.stateProperties.map(read);
    const pipelineKey = `${variant.serial} ${stateValues}`;
    const key = `${pipelineKey} ${queue} ${textures.map(({ serial }) => serial)}`;
    const readKept: FloatReader = (name) => stateValues[variant.stateProperties.indexOf(name)];
    const look = this.byKey.get(key) ?? new Look(key, pipelineKey, variant, queue, readKept, textures);
    this.byKey.set(key, look);
    look.users++;
    return look;
  }

  release(look: Look): void {
    if (--look.users === 0) this.byKey.delete(look.key);
  }
}
