import { bool, type Field, field, register } from '../../model/index.ts';
import type { Area } from '../area.ts';
import { UIComputeComponent } from '../rect-transform.ts';
import type { Painter } from './painter.ts';

/** Something that is drawn in its slot's rectangle, over its parents and earlier siblings. */
export abstract class Graphic extends UIComputeComponent {
  /** Whether a pointer stops here, and so reaches the controls on this slot and above it. */
  abstract readonly InteractionTarget: Field<boolean>;

  /** `pixelScale` is the canvas's: the pixels of a texture to one of its own. */
  abstract paint(painter: Painter, area: Area, pixelScale: number): void;
}

/** Shows what is below its slot only within the slot's rectangle. */
export class Mask extends UIComputeComponent.with({ ShowMaskGraphic: field(bool) }) {
  readonly clipsChildren = true;
}
register(Mask, 'UIX/Graphics', 'UIX.Mask');
