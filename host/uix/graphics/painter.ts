/** Gathers a canvas's quads into one mesh with as few submeshes as their overlaps allow. */
import type { MeshData } from '../../assets/mesh-data.ts';
import type { AssetProvider } from '../../components/assets/asset-provider.ts';
import type { float2, float4 } from '../../model/index.ts';
import { type Area, clamp, EVERYWHERE, overlaps, sizeOf } from '../area.ts';

/** What quads are drawn with. Those with equal paints can share a draw. */
export interface Paint {
  /** Null for the canvas's own. */
  readonly material: AssetProvider<never> | null;
  readonly texture: AssetProvider | null;
  /** Text is drawn from the world's atlas, which holds distance fields for `glyphs` and pictures for `emoji`. */
  readonly kind: 'image' | 'glyphs' | 'emoji';
}

/** x and y, u and v, a linear colour, and a glyph's dilation and outline. */
const VERTEX = 10;
const QUAD: number = 4 * VERTEX;
/** The edges of an `Area` that meet at each corner of a quad: clockwise from the bottom left. */
const CORNERS = [
  [0, 1],
  [0, 3],
  [2, 3],
  [2, 1],
] as const;
/** Overlaps are looked for only within the cells of a grid this wide and high. */
const GRID = 16;

interface Batch {
  readonly paint: Paint;
  readonly indices: number[];
}

interface Painted {
  readonly bounds: Area;
  readonly batchIndex: number;
}

function isSamePaint(a: Paint, b: Paint): boolean {
  return a.material === b.material && a.texture === b.texture && a.kind === b.kind;
}

/** Appends an upright quad, with its texture turned clockwise by so many right angles. */
export function pushQuad(
  quads: number[],
  area: Area,
  uv: Area,
  colorAt: (x: number, y: number) => float4,
  turns = 0,
): void {
  CORNERS.forEach(([x, y], corner) => {
    const [u, v] = CORNERS[(corner + 4 - turns) % 4];
    quads.push(area[x], area[y], uv[u], uv[v], ...colorAt(area[x], area[y]), 0, 0);
  });
}

/** The quads of each submesh of a mesh that is made of them, in order. */
export function quadsOf({ positions, uvs, colors, normals, submeshes }: MeshData): number[][] {
  const streams = [
    [positions, 3, 2],
    [uvs?.[0].values, 2, 2],
    [colors, 4, 4],
    [normals, 3, 2],
  ] as const;
  let vertex = 0;
  return submeshes.map(({ indices }) => {
    const quads: number[] = [];
    for (const end = vertex + (indices.length / 6) * 4; vertex < end; vertex++) {
      for (const [values, width, taken] of streams) {
        for (let part = 0; part < taken; part++) quads.push(values?.[vertex * width + part] ?? 0);
      }
    }
    return quads;
  });
}

export class Painter {
  /** What is added shows only within this. */
  clip: Area = EVERYWHERE;
  private readonly batches: Batch[] = [];
  private readonly vertices: number[] = [];
  private readonly cells: Painted[][] = Array.from({ length: GRID * GRID }, () => []);

  constructor(private readonly canvas: Area) {}

  /** One for each submesh. */
  get paints(): Paint[] {
    return this.batches.map(({ paint }) => paint);
  }

  /** Paints `quads`, moved by `offset`, over all that came before. */
  add(paint: Paint, quads: readonly number[], [x, y]: float2 = [0, 0]): void {
    const { vertices, clip } = this;
    const start = vertices.length;
    const indices: number[] = [];
    for (let quad = 0; quad < quads.length; quad += QUAD) {
      const first = vertices.length;
      for (let at = quad; at < quad + QUAD; at++) vertices.push(quads[at]);
      for (let at = first; at < first + QUAD; at += VERTEX) {
        vertices[at] += x;
        vertices[at + 1] += y;
      }
      clipLast(vertices, first, clip);
      for (let corner = first / VERTEX + 2; corner < vertices.length / VERTEX; corner++) {
        indices.push(first / VERTEX, corner - 1, corner);
      }
    }
    if (indices.length === 0) return;
    const batch = this.batchFor(paint, boundsOf(vertices, start));
    for (const index of indices) batch.indices.push(index);
  }

  /** `scale` turns pixels into the slot's units. */
  build(scale: number): MeshData {
    const { vertices } = this;
    const count = vertices.length / VERTEX;
    const stream = (offset: number, taken: number, width: number, factor = 1): Float32Array => {
      const values = new Float32Array(count * width);
      for (let vertex = 0; vertex < count; vertex++) {
        for (let part = 0; part < taken; part++) {
          values[vertex * width + part] = vertices[vertex * VERTEX + offset + part] * factor;
        }
      }
      return values;
    };
    return {
      positions: stream(0, 2, 3, scale),
      uvs: [{ dimensions: 2, values: stream(2, 2, 2) }],
      colors: stream(4, 4, 4),
      normals: stream(8, 2, 3),
      submeshes: this.batches.map(({ indices }) => ({ topology: 'Triangles', indices: Uint32Array.from(indices) })),
    };
  }

  /** The first batch of this paint that is drawn no earlier than anything under `bounds`. */
  private batchFor(paint: Paint, bounds: Area): Batch {
    const { batches } = this;
    const cells = this.cellsUnder(bounds);
    let batchIndex = 0;
    for (const cell of cells) {
      for (const below of cell) {
        if (below.batchIndex > batchIndex && overlaps(below.bounds, bounds)) ({ batchIndex } = below);
      }
    }
    while (batchIndex < batches.length && !isSamePaint(batches[batchIndex].paint, paint)) batchIndex++;
    batches[batchIndex] ??= { paint, indices: [] };
    const painted = { bounds, batchIndex };
    // Nothing can go before the first batch, so what is in it holds nothing back.
    if (batchIndex > 0) for (const cell of cells) cell.push(painted);
    return batches[batchIndex];
  }

  private cellsUnder(bounds: Area): Painted[][] {
    const [left, bottom, right, top] = bounds.map((edge, index) => {
      const axis = index % 2 ? 1 : 0;
      return clamp(Math.floor(((edge - this.canvas[axis]) * GRID) / sizeOf(this.canvas, axis)) || 0, 0, GRID - 1);
    });
    const cells: Painted[][] = [];
    for (let y = bottom; y <= top; y++) for (let x = left; x <= right; x++) cells.push(this.cells[y * GRID + x]);
    return cells;
  }
}

function boundsOf(vertices: readonly number[], start: number): Area {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = start; at < vertices.length; at += VERTEX) {
    left = Math.min(left, vertices[at]);
    right = Math.max(right, vertices[at]);
    bottom = Math.min(bottom, vertices[at + 1]);
    top = Math.max(top, vertices[at + 1]);
  }
  return [left, bottom, right, top];
}

/** Cuts the convex polygon from `start` on to `clip`. Doing so here lets masked and unmasked quads share a draw. */
function clipLast(vertices: number[], start: number, clip: Area): void {
  const bounds = boundsOf(vertices, start);
  if (!Number.isFinite(sizeOf(bounds, 0) + sizeOf(bounds, 1)) || !overlaps(bounds, clip)) vertices.length = start;
  for (let edge = 0; edge < 4; edge++) {
    const inward = edge < 2 ? 1 : -1;
    if ((bounds[edge] - clip[edge]) * inward >= 0) continue;
    vertices.push(...cut(vertices.splice(start), edge % 2, clip[edge], inward));
  }
}

function cut(polygon: readonly number[], axis: number, limit: number, inward: number): number[] {
  const kept: number[] = [];
  for (let from = 0; from < polygon.length; from += VERTEX) {
    const to = (from + VERTEX) % polygon.length;
    const [fromDepth, toDepth] = [from, to].map((at) => (polygon[at + axis] - limit) * inward);
    if (fromDepth >= 0) kept.push(...polygon.slice(from, from + VERTEX));
    if (fromDepth * toDepth >= 0) continue;
    const share = fromDepth / (fromDepth - toDepth);
    for (let part = 0; part < VERTEX; part++) {
      kept.push(polygon[from + part] + (polygon[to + part] - polygon[from + part]) * share);
    }
  }
  return kept;
}
