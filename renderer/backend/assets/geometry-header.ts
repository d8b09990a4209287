import { VertexAttributeType } from '../../../interprocess/protocol/index.ts';

/** Position, normal, tangent, colour and eight sets of UVs. Bones are kept apart. */
export const ATTRIBUTE_COUNT: number = VertexAttributeType.UV7 + 1;
export const HEADER_WORDS: number = ATTRIBUTE_COUNT * 2;

/**
 * Tells `modules/geometry` where the floats of each attribute lie in the geometry pool. A draw names a header,
 * so a deformed copy of a mesh can replace its positions and still share its UVs.
 */
export class GeometryHeader {
  readonly words: Uint32Array<ArrayBuffer> = new Uint32Array(HEADER_WORDS);

  /** `start` and `stride` count words. An attribute that is never set has no dimensions, and reads as its default. */
  set(attribute: number, start: number, stride: number, dimensions: number): this {
    this.words[attribute * 2] = start;
    this.words[attribute * 2 + 1] = stride | (dimensions << 16);
    return this;
  }
}
