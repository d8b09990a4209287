// The layout of vertices in the geometry pool, as `modules/geometry` reads them. The pool is made of rows of four
// words, since a shader loads a row at once. A geometry is named by the row of its header:
//
//   surfaces   downward from the header, two rows for each vertex: normal and u, then tangent and v
//   header     where the extras are, and which
//   positions  upward from the header, a row for each vertex: position, and the tangent's w
//   extras     for each vertex, a row for the colour and for each further set of UVs that the mesh has
//
// So a shadow reads nothing but positions, most materials need no header, and a deformed copy shares its mesh's extras.
import type { BufferPool, PoolRange } from '../gpu/buffers.ts';

export const ROW_WORDS = 4;
const SURFACE_ROWS = 2;

export interface GeometryHeader {
  /** Their first row. */
  readonly extras: number;
  /** A bit for each `VertexAttributeType` among the extras, which lie in that order. */
  readonly extraAttributes: number;
}

export function headerWords({ extras, extraAttributes }: GeometryHeader): Uint32Array<ArrayBuffer> {
  return Uint32Array.of(extras, extraAttributes, 0, 0);
}

/** Where the parts of a geometry lie, as rows from its first. What follows the positions starts at `end`. */
export function layOutRows(vertexCount: number): { header: number; end: number } {
  const header = vertexCount * SURFACE_ROWS;
  return { header, end: header + 1 + vertexCount };
}

export function rowsFor(wordCount: number): number {
  return Math.ceil(wordCount / ROW_WORDS);
}

export function firstRowOf(range: PoolRange): number {
  return range.start / ROW_WORDS;
}

/** All ranges of the geometry pool come from these two, so that each starts on a row. */
export function allocateRows(pool: BufferPool, rowCount: number): PoolRange {
  return pool.allocate(rowCount * ROW_WORDS);
}

/** Rows that no pass writes. */
export function allocateRowsForUploads(pool: BufferPool, rowCount: number): PoolRange {
  return pool.allocateForUploads(rowCount * ROW_WORDS);
}
