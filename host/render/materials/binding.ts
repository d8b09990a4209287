/** How a material component's members become a shader, its keywords and its properties. */
import { MaterialRenderType } from '../../../interprocess/protocol/index.ts';
import type { AssetProvider } from '../../components/assets/asset-provider.ts';
import type { BlendMode, Sidedness, ZWrite } from '../../components/materials/material-provider.ts';
import type { colorX, ElementType, Field, float2, float4, Ref, ValueOf } from '../../model/index.ts';

/** A reference is a texture. Vectors of two or three numbers are padded with zeros. */
export type PropertyValue =
  | number
  | boolean
  | colorX
  | readonly number[]
  | Ref<AssetProvider>
  | { readonly matrix: readonly number[] }
  | { readonly floats: readonly number[] }
  | { readonly vectors: readonly float4[] };

export interface MaterialState {
  /** The shader's file name without its extension. A property block has none. */
  readonly shader?: string;
  /** Every keyword of the shader, on or off and in any order: the whole set decides which bit each one has. */
  readonly keywords?: Readonly<Record<string, boolean>>;
  /** Negative or absent for the shader's own. */
  readonly renderQueue?: number;
  readonly renderType?: number;
  readonly properties: Readonly<Record<string, PropertyValue>>;
}

export interface MaterialBinding<Provider extends AssetProvider = AssetProvider> {
  readonly type: ElementType<Provider>;
  describe(provider: Provider): MaterialState;
}

export function bind<Provider extends AssetProvider>(
  type: ElementType<Provider>,
  describe: (provider: Provider) => MaterialState,
): MaterialBinding<Provider> {
  return { type, describe };
}

/** Bits follow the keywords' alphabetical order, ignoring case and with the underscore first. */
export function keywordsByBit(keywords: Readonly<Record<string, boolean>>): string[] {
  const sortKey = (keyword: string): string => keyword.toUpperCase().replaceAll('_', ' ');
  return Object.keys(keywords).sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
}

/** The form that both Antinode's renderer and Renderide resolve without a Unity bundle. */
export function shaderFile(shader: string, keywords: Readonly<Record<string, boolean>> = {}): string {
  const bits = keywordsByBit(keywords).reduce((sum, keyword, bit) => (keywords[keyword] ? sum + 2 ** bit : sum), 0);
  return `RENDERIDE_TEST_STEM:${shader}_${bits.toString(16).toUpperCase().padStart(8, '0')}.shader`;
}

export const isSet = (reference: Ref<AssetProvider>): boolean => reference.target !== null;

/** The value of a `_ST` property. */
export function tiling(scale: Field<float2>, offset: Field<float2>): float4 {
  return [...scale.value, ...offset.value];
}

const Factor = { Zero: 0, One: 1, DstColor: 2, SrcAlpha: 5, OneMinusSrcAlpha: 10 } as const;
const { Opaque, TransparentCutout, Transparent } = MaterialRenderType;
const BLEND_MODES = {
  Opaque: [Factor.One, Factor.Zero, Opaque, 2000],
  Cutout: [Factor.One, Factor.Zero, TransparentCutout, 2450],
  Alpha: [Factor.SrcAlpha, Factor.OneMinusSrcAlpha, Transparent, 3000],
  Transparent: [Factor.One, Factor.OneMinusSrcAlpha, Transparent, 3000],
  Additive: [Factor.One, Factor.One, Transparent, 3000],
  Multiply: [Factor.DstColor, Factor.Zero, Transparent, 3000],
} as const;
const CULL_MODES = { Auto: 2, Front: 2, Back: 1, Double: 0 } as const;

export interface BlendMembers {
  readonly BlendMode: Field<ValueOf<typeof BlendMode>>;
  readonly RenderQueue: Field<number>;
  readonly OffsetFactor: Field<number>;
  readonly OffsetUnits: Field<number>;
  readonly ZWrite?: Field<ValueOf<typeof ZWrite>>;
  readonly Sidedness?: Field<ValueOf<typeof Sidedness>>;
}

/** Completes a state with the queue and pass settings that follow from the usual blend members. */
export function blended(material: BlendMembers, state: MaterialState): MaterialState {
  const [_SrcBlend, _DstBlend, renderType, defaultQueue] = BLEND_MODES[material.BlendMode.value];
  const zWrite = material.ZWrite?.value ?? 'Auto';
  return {
    ...state,
    renderType,
    renderQueue: material.RenderQueue.value < 0 ? defaultQueue : material.RenderQueue.value,
    properties: {
      _SrcBlend,
      _DstBlend,
      _ZWrite: zWrite === 'Auto' ? renderType !== Transparent : zWrite === 'On',
      _OffsetFactor: material.OffsetFactor.value,
      _OffsetUnits: material.OffsetUnits.value,
      ...(material.Sidedness && { _Cull: CULL_MODES[material.Sidedness.value] }),
      ...state.properties,
    },
  };
}
