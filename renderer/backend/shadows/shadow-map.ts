import { mat4 } from 'gl-matrix';
import { DrawFlag, View } from '../view/view.ts';
import type { Tile } from './atlas.ts';

/** Texels left around what a map must cover, for filtering and snapping. */
export const BORDER_TEXELS = 4;

const previous: mat4 = mat4.create();

/** A view whose depth is kept in the atlas, until it or one of its casters changes. */
export class ShadowMap extends View {
  override drawFlag: number = DrawFlag.CastsShadow;
  tile: Tile | null = null;
  /** Whether the tile shows the scene as it is. */
  isCurrent = false;
  /** The pipelines' version when it was drawn, if some were still compiling; or else -1. */
  incompleteAt = -1;
  /** The width of a texel in the world; with perspective, one metre ahead. */
  texelSize = 0;
  /** A sphere in world space around all the points that look it up. */
  readonly receivers: Float32Array = new Float32Array(4);

  /** Call after setting the pose and the projection. */
  settle(): void {
    mat4.copy(previous, this.viewProjection);
    this.update(0);
    this.texelSize = 2 / (this.projection[0] * this.width);
    this.isCurrent &&= mat4.exactEquals(previous, this.viewProjection);
  }
}
