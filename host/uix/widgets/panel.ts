import { Grabbable } from '../../components/physics/grabbable.ts';
import type { float2, MemberValues, Slot } from '../../model/index.ts';
import { Canvas } from '../canvas.ts';
import { VerticalLayout } from '../layout/lines.ts';
import { UIBuilder } from './builder.ts';
import { Skin, THEME } from './skin.ts';

export interface PanelOptions {
  /** In pixels, each a millimetre unless the slot is given a `Scale`. */
  readonly size: float2;
  /** It can be dragged by its background, and has a button that destroys it. */
  readonly isWindow?: boolean;
}

const [PADDING, SPACING, CORNER, TITLE_SIZE] = [18, 12, 18, 22];

/** Adds a slot with a titled canvas that faces -z, and returns the builder of its column. */
export function addPanel(
  parent: Slot,
  title: string,
  { size, isWindow = false }: PanelOptions,
  values: MemberValues<Slot> = {},
): UIBuilder {
  const slot = parent.addSlot(title, { Scale: [0.001, 0.001, 0.001], ...values });
  slot.attach(Canvas, { Size: size, DefaultCulling: 'Off' });
  const look = { padding: PADDING, spacing: SPACING, background: THEME.panel };
  const ui = new UIBuilder(slot, new Skin(slot)).group(slot, VerticalLayout, look, CORNER);
  const heading = ui.row();
  heading.text(title, { size: TITLE_SIZE });
  if (isWindow) {
    slot.attach(Grabbable);
    heading.iconButton('cross', () => slot.destroy());
  }
  return ui;
}
