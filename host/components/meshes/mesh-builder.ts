/** Collects triangles for the procedural meshes, and works out their tangents. */
import type { MeshData } from '../../assets/mesh-data.ts';
import {
  cross,
  dot,
  type float2,
  type float3,
  type float4,
  length,
  normalize,
  scaled,
  subtract,
} from '../../model/index.ts';

export interface Vertex {
  readonly position: float3;
  readonly normal: float3;
  readonly uv: float2;
  /** Linear. Either every vertex of a mesh has one, or none has. */
  readonly color?: float4;
  readonly tangent?: float4;
}

/** The most vertices in one patch, so that a mistyped count cannot stall the world. */
const MAX_PATCH_VERTICES = 2 ** 18;

export function faceNormal(a: float3, b: float3, c: float3): float3 {
  return cross(subtract(b, a), subtract(c, a));
}

export class MeshBuilder {
  private vertices: Vertex[] = [];
  private indices: number[] = [];

  /** A patch over u and v from 0 to 1. Its front is the side from which u runs right and v runs up. */
  patch(columns: number, rows: number, vertexAt: (u: number, v: number) => Vertex): this {
    if ((columns + 1) * (rows + 1) > MAX_PATCH_VERTICES) {
      throw new RangeError(`${columns} by ${rows} segments exceed the limit of ${MAX_PATCH_VERTICES} vertices`);
    }
    const first = this.vertices.length;
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++) this.vertices.push(vertexAt(column / columns, row / rows));
    }
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const below = first + row * (columns + 1) + column;
        const above = below + columns + 1;
        this.connect(below, above, above + 1);
        this.connect(below, above + 1, below + 1);
      }
    }
    return this;
  }

  /** Clockwise, seen from the front. */
  triangle(a: Vertex, b: Vertex, c: Vertex): this {
    const end = this.vertices.push(a, b, c);
    this.indices.push(end - 3, end - 2, end - 1);
    return this;
  }

  /** Gives each triangle vertices of its own, with its own normal. */
  flatten(): this {
    const corners = this.indices.map((index) => this.vertices[index]);
    this.vertices = corners.map((vertex, index) => {
      const [a, b, c] = corners.slice(index - (index % 3), index - (index % 3) + 3);
      return { ...vertex, normal: normalize(faceNormal(a.position, b.position, c.position)) };
    });
    this.indices = corners.map((_, index) => index);
    return this;
  }

  /** Adds a back to every triangle. */
  addBacks(): this {
    const count = this.vertices.length;
    this.vertices = this.vertices.concat(
      this.vertices.map((vertex) => ({ ...vertex, normal: scaled(vertex.normal, -1) })),
    );
    this.indices = this.indices.concat(this.indices.toReversed().map((index) => index + count));
    return this;
  }

  build(): MeshData {
    const { vertices } = this;
    const gather = (width: number, partsOf: (vertex: Vertex, index: number) => readonly number[]): Float32Array => {
      const values = new Float32Array(vertices.length * width);
      vertices.forEach((vertex, index) => {
        const parts = partsOf(vertex, index);
        for (let part = 0; part < parts.length; part++) values[index * width + part] = parts[part];
      });
      return values;
    };
    const tangents = this.tangents();
    return {
      positions: gather(3, ({ position }) => position),
      normals: gather(3, ({ normal }) => normal),
      tangents: gather(4, ({ tangent }, index) => tangent ?? tangents[index]),
      colors: vertices[0]?.color && gather(4, ({ color }) => color ?? []),
      uvs: [{ dimensions: 2, values: gather(2, ({ uv }) => uv) }],
      submeshes: [{ topology: 'Triangles', indices: Uint32Array.from(this.indices) }],
    };
  }

  /** Leaves out the slivers where a patch closes to a point. */
  private connect(a: number, b: number, c: number): void {
    const { vertices } = this;
    const ab = subtract(vertices[b].position, vertices[a].position);
    const ac = subtract(vertices[c].position, vertices[a].position);
    if (length(cross(ab, ac)) > Math.max(dot(ab, ab), dot(ac, ac)) * 1e-9) this.indices.push(a, b, c);
  }

  private tangents(): float4[] {
    const { vertices, indices } = this;
    const [alongU, alongV] = [0, 1].map(() => new Float64Array(vertices.length * 3));
    for (let at = 0; at < indices.length; at += 3) {
      const a = vertices[indices[at]];
      const b = vertices[indices[at + 1]];
      const c = vertices[indices[at + 2]];
      const u1 = b.uv[0] - a.uv[0];
      const v1 = b.uv[1] - a.uv[1];
      const u2 = c.uv[0] - a.uv[0];
      const v2 = c.uv[1] - a.uv[1];
      const sign = Math.sign(u1 * v2 - u2 * v1);
      for (let axis = 0; axis < 3; axis++) {
        const ab = (b.position[axis] - a.position[axis]) * sign;
        const ac = (c.position[axis] - a.position[axis]) * sign;
        for (let corner = at; corner < at + 3; corner++) {
          alongU[indices[corner] * 3 + axis] += ab * v2 - ac * v1;
          alongV[indices[corner] * 3 + axis] += ac * u1 - ab * u2;
        }
      }
    }
    const sumAt = (sums: Float64Array, index: number): float3 => [
      sums[index * 3],
      sums[index * 3 + 1],
      sums[index * 3 + 2],
    ];
    return vertices.map(({ normal }, index) => {
      const rightward = sumAt(alongU, index);
      const flat = subtract(rightward, scaled(normal, dot(normal, rightward)));
      const tangent = normalize(
        length(flat) > 0 ? flat : cross(normal, Math.abs(normal[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0]),
      );
      return [...tangent, dot(cross(normal, tangent), sumAt(alongV, index)) < 0 ? -1 : 1];
    });
  }
}
