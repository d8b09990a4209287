import { color, Queue, type ShaderDefinition, texture, vector } from '../definition.ts';
import { BLEND_PROPERTIES, STENCIL_PROPERTIES, STENCILLED_PASS } from '../state.ts';

/** A shader for the parts of a canvas, which `modules/canvas` clips and tints. */
function onCanvas(
  source: string,
  keywords: NonNullable<ShaderDefinition['keywords']>,
  properties: ShaderDefinition['properties'],
): ShaderDefinition {
  return {
    source,
    queue: Queue.Transparent,
    properties: {
      _OverlayTint: color(1, 1, 1, 0.5),
      _Rect: vector(0, 0, 1, 1),
      ...BLEND_PROPERTIES,
      ...STENCIL_PROPERTIES,
      ...properties,
    },
    keywords: [...keywords, 'RECTCLIP', 'OVERLAY'],
    passes: [STENCILLED_PASS],
    readsDepth: ['OVERLAY'],
  };
}

export const UI_SHADERS: Record<string, ShaderDefinition> = {
  ui_unlit: onCanvas(
    'materials/ui-unlit',
    ['ALPHACLIP', 'TEXTURE_NORMALMAP', 'TEXTURE_LERPCOLOR', '_MASK_TEXTURE_MUL', '_MASK_TEXTURE_CLIP'],
    {
      _MainTex: texture('white'),
      _Tint: color(1, 1, 1),
      _Cutoff: 0.98,
      _MaskTex: texture('white', '_MASK_TEXTURE_MUL', '_MASK_TEXTURE_CLIP'),
    },
  ),
};
