/** The materials of canvases and text. */
import { ITexture2D } from '../../assets/texture-data.ts';
import { bool, enumType, field, float, LOCAL_ID, Rect, Ref, register } from '../../model/index.ts';
import { WorldGlyphs } from '../../text/glyph-atlas.ts';
import { type AssetProvider, assetRef } from '../assets/asset-provider.ts';
import { BlendMode, depthOffset, drawOrder, Sidedness, SingleShaderMaterialProvider } from './material-provider.ts';
import { feeding, fieldsOf, textureFor, tilingFor } from './shader-members.ts';
import { blendMode, mask, rectClip, SingleShaderUI_StencilMaterial, stencil, testedFaces } from './unlit-members.ts';

const UnlitTextureMode = enumType('UnlitTextureMode', ['DirectColor', 'NormalMap', 'LerpColor']);
export const GlyphRenderMethod = enumType('[Elements.Assets]Elements.Assets.GlyphRenderMethod', ['Raster', 'MSDF']);

const panel = fieldsOf('ui_unlit');
const overlay = { Overlay: field(bool), OverlayTint: panel.color('_OverlayTint') };
const seeThroughSheet = { BlendMode: field(BlendMode, 'Alpha'), ...testedFaces, Sidedness: field(Sidedness, 'Double') };

export class UI_UnlitMaterial extends SingleShaderUI_StencilMaterial.with({
  Texture: textureFor('_MainTex'),
  ...tilingFor('Texture', '_MainTex'),
  Tint: panel.color('_Tint'),
  ...overlay,
  AlphaCutoff: feeding('_Cutoff', field(float, 0.01)),
  AlphaClip: field(bool, true),
  TextureMode: field(UnlitTextureMode),
  ...mask,
  ...seeThroughSheet,
  ...depthOffset,
}) {}
register(UI_UnlitMaterial, 'Assets/Materials/UI');

const arc = fieldsOf('ui_circlesegment');
export class UI_CircleSegment extends SingleShaderUI_StencilMaterial.with({
  FillTint: arc.color('_FillTint'),
  OutlineTint: arc.color('_OutlineTint'),
  ...overlay,
  ...seeThroughSheet,
  ...depthOffset,
}) {}
register(UI_CircleSegment, 'Assets/Materials/UI/Circle Segment');

const text = fieldsOf('textunlit');
export class TextUnlitMaterial extends SingleShaderMaterialProvider.with({
  // The range that the shader gets depends on the size of the atlas.
  FontAtlas: feeding('_FontAtlas', assetRef(ITexture2D, { relay: true })),
  TintColor: text.color('_TintColor'),
  OutlineColor: text.color('_OutlineColor'),
  BackgroundColor: text.color('_BackgroundColor'),
  AutoBackgroundColor: field(bool, true),
  GlyphRenderMethod: field(GlyphRenderMethod, 'MSDF'),
  PixelRange: field(float, 4),
  FaceDilate: text.float('_FaceDilate'),
  OutlineThickness: text.float('_OutlineSize'),
  FaceSoftness: text.float('_FaceSoftness'),
  ...seeThroughSheet,
  ...drawOrder,
}) {
  #worldAtlas: Ref<AssetProvider> | undefined;

  /** Internal: `FontAtlas`, or while that is empty a hidden reference to the glyphs of the world's texts. */
  get atlasInUse(): Ref<AssetProvider> {
    if (this.FontAtlas.target) return this.FontAtlas;
    if (!this.#worldAtlas) {
      this.#worldAtlas = new Ref(this, LOCAL_ID, this.FontAtlas.spec);
      this.#worldAtlas.store(this.world.service(WorldGlyphs).atlas);
    }
    return this.#worldAtlas;
  }

  override onDestroy(): void {
    this.#worldAtlas?.store(null);
  }
}
register(TextUnlitMaterial, 'Assets/Materials/Text');

export class UI_TextUnlitMaterial extends TextUnlitMaterial.with({ ...overlay, ...rectClip, ...stencil }) {}
register(UI_TextUnlitMaterial, 'Assets/Materials/UI/Text');

const rect = fieldsOf('uvrect');
export class UV_RectMaterial extends SingleShaderMaterialProvider.with({
  Rect: field(Rect, [0.25, 0.25, 0.5, 0.5]),
  OuterColor: rect.color('_OuterColor'),
  InnerColor: rect.color('_InnerColor'),
  ClipRect: field(Rect.orNull),
  BlendMode: blendMode,
  ...testedFaces,
  ...drawOrder,
}) {}
register(UV_RectMaterial, 'Assets/Materials/Special');
