/** Text on a canvas. */
import { Material } from '../../assets/asset-kind.ts';
import { assetRef } from '../../components/assets/asset-provider.ts';
import {
  BLACK,
  bool,
  colorX,
  field,
  float,
  type float2,
  int,
  interfaceType,
  linear,
  list,
  ref,
  register,
  registerType,
  string,
} from '../../model/index.ts';
import {
  Alignment,
  AlignmentMode,
  FontMaterial,
  FontSet,
  type PlacedText,
  type ShapedText,
  TextHorizontalAlignment,
  TextVerticalAlignment,
  Typesetter,
} from '../../text/index.ts';
import { type Area, type Axis, clamp, sizeOf } from '../area.ts';
import type { Element, Metrics } from '../layout/element.ts';
import { Graphic } from './graphic.ts';
import { type Painter, quadsOf } from './painter.ts';

export const IText = registerType(interfaceType<Text>('IText'));

/** Each user has a caret of their own, and it is not saved. */
const ownPlace = { ...field(int, -1), isLocal: true };
/** In pixels: scrolling changes the size of a rectangle by rounding alone. */
const SAME_SIZE = 1e-3;
const KINDS = ['glyphs', 'emoji'] as const;

/** The text in a rectangle of one size, with its lower left corner at the origin. */
interface Laid {
  readonly size: float2;
  /** Moves a caret that would lie outside the rectangle into it. */
  readonly scroll: float2;
  /** For each of `KINDS`. */
  readonly quads: readonly (readonly number[])[];
}

/** `Size` is an em in pixels. Of `Materials`, the first is for glyphs and the second for sprites. */
export class Text extends Graphic.with({
  Font: assetRef(FontSet, { relay: true }),
  Content: field(string),
  ParseRichText: field(bool, true),
  NullContent: field(string),
  Size: field(float, 64),
  HorizontalAlign: field(TextHorizontalAlignment),
  VerticalAlign: field(TextVerticalAlignment),
  AlignmentMode: field(AlignmentMode),
  Color: field(colorX, BLACK),
  Materials: list(assetRef(Material)),
  LineHeight: field(float, 0.8),
  MaskPattern: field(string),
  HorizontalAutoSize: field(bool),
  VerticalAutoSize: field(bool),
  AutoSizeMin: field(float, 8),
  AutoSizeMax: field(float, 64),
  CaretPosition: ownPlace,
  SelectionStart: ownPlace,
  CaretColor: field(colorX, linear(0, 0, 0, 0)),
  SelectionColor: field(colorX, linear(0, 0, 0, 0)),
  InteractionTarget: field(bool, true),
  _legacyFontMaterial: ref(FontMaterial),
  _legacyAlign: field(Alignment),
}) {
  static override readonly interfaces = [IText];
  /** Replaced on each change, so that work which a change interrupts is not kept. */
  #cache: { shaped?: ShapedText; laid?: Laid } = {};
  #drawn: PlacedText | undefined;
  #origin: float2 = [0, 0];

  override markChanged(): void {
    this.#cache = {};
    super.markChanged();
  }

  /** Internal. */
  measure(element: Element, axis: Axis): Partial<Metrics> {
    const isOneLine = this.HorizontalAutoSize.value && !this.VerticalAutoSize.value;
    const size = this.#shape()?.measure(axis === 0 || isOneLine ? Infinity : element.size(0));
    return { preferred: axis === 0 ? size?.width : size?.height };
  }

  /** Internal. */
  paint(painter: Painter, area: Area): void {
    const cache = this.#cache;
    const size: float2 = [sizeOf(area, 0), sizeOf(area, 1)];
    if (!cache.laid?.size.every((side, axis) => Math.abs(side - size[axis]) < SAME_SIZE)) cache.laid = this.#lay(size);
    if (!cache.laid) return;
    const { quads, scroll } = cache.laid;
    this.#origin = [area[0] + scroll[0], area[1] + scroll[1]];
    quads.forEach((part, index) => {
      const paint = { material: this.Materials.at(index)?.target ?? null, texture: null, kind: KINDS[index] };
      painter.add(paint, part, this.#origin);
    });
  }

  /** The place in `Content` that is nearest to a point of the canvas, once it has been drawn. */
  placeAt([x, y]: float2): number | undefined {
    return this.#drawn?.indexAt(x - this.#origin[0], y - this.#origin[1]);
  }

  #shape(): ShapedText | undefined {
    const cache = this.#cache;
    cache.shaped ??= this.world.service(Typesetter).shape(this, {
      text: this.Content.value ?? this.NullContent.value ?? '',
      isRich: this.ParseRichText.value,
      fonts: this.Font.target?.asset,
      size: this.Size.value,
      color: this.Color.value,
      lineHeight: this.LineHeight.value,
      maskPattern: this.Content.value === null ? null : this.MaskPattern.value,
    });
    return cache.shaped;
  }

  #lay(size: float2): Laid | undefined {
    const position = this.CaretPosition.value;
    const placed = this.#shape()?.place([0, 0, ...size], {
      horizontalAlign: this.HorizontalAlign.value,
      verticalAlign: this.VerticalAlign.value,
      alignmentMode: this.AlignmentMode.value,
      autoSize: {
        horizontal: this.HorizontalAutoSize.value,
        vertical: this.VerticalAutoSize.value,
        min: this.AutoSizeMin.value,
        max: this.AutoSizeMax.value,
      },
      caret: {
        position,
        selectionStart: this.SelectionStart.value,
        color: this.CaretColor.value,
        selectionColor: this.SelectionColor.value,
      },
    });
    this.#drawn = placed;
    if (!placed) return undefined;
    const caret = position >= 0 ? placed.caretAt(position) : undefined;
    const into = (axis: Axis): number =>
      caret ? clamp(0, -caret[axis], size[axis] - caret[axis] - caret[axis + 2]) : 0;
    return { size, scroll: [into(0), into(1)], quads: quadsOf(placed.mesh) };
  }
}
register(Text, 'UIX/Graphics', 'UIX.Text');
