// The meshes that need more than the procedural ones have: colours, points, or data in their vertices.
const { sin, cos, PI } = Math;

/** A sheet of `columns` by `rows` squares. `vertexAt(u, v)` gives lists of numbers by attribute. */
function sheet(columns, rows, vertexAt, topology = 'Triangles') {
  const vertices = [];
  const indices = [];
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      const at = vertices.push({ uv: [column / columns, row / rows], ...vertexAt(column / columns, row / rows) }) - 1;
      const above = at + columns + 1;
      if (topology === 'Points') indices.push(at);
      else if (row < rows && column < columns) indices.push(at, above, above + 1, at, above + 1, at + 1);
    }
  }
  const all = (name) => vertices[0][name] && Float32Array.from(vertices.flatMap((vertex) => vertex[name]));
  const uvs = ['uv', 'uv1', 'uv2', 'uv3'].filter((name) => vertices[0][name]);
  return {
    positions: all('position'),
    normals: all('normal'),
    tangents: all('tangent'),
    colors: all('color'),
    uvs: uvs.map((name) => ({ dimensions: 2, values: all(name) })),
    submeshes: [{ topology, indices: Uint32Array.from(indices) }],
  };
}

/** Its seam is at the back. */
function onSphere(u, v) {
  const around = (u + 0.25) * 2 * PI;
  const normal = [cos(around) * sin(v * PI), -cos(v * PI), sin(around) * sin(v * PI)];
  return {
    position: normal.map((value) => value / 2),
    normal,
    tangent: [-sin(around), 0, cos(around), -1],
    color: [...normal.map((value) => (0.5 + value / 2) ** 2), 1],
  };
}

const onSquare = (u, v) => ({ position: [u - 0.5, v - 0.5, 0], normal: [0, 0, -1] });

export const MESHES = {
  sphere: sheet(48, 24, onSphere),
  coarse: sheet(10, 6, onSphere),
  points: sheet(10, 6, onSphere, 'Points'),
  // The far half of a ball, seen from within.
  inside: sheet(16, 16, (u, v) => onSphere(0.25 - u / 2, v)),
  square: sheet(1, 1, onSquare),
  grid: sheet(32, 32, onSquare),
  detail: sheet(1, 1, (u, v) => ({ ...onSquare(u, v), uv: [0.49 + u * 0.02, 0.49 + v * 0.02] })),
  arc: sheet(1, 1, (u, v) => ({
    ...onSquare(u, v),
    uv: [u * 2 - 1, v * 2 - 1],
    // Start and span, the two radii, and the border and corner.
    uv1: [0.5, 4.6],
    uv2: [0.45, 0.98],
    uv3: [0.08, 0.15],
    color: [0.9, 0.15, 0.08, 1],
    tangent: [1, 1, 1, 1],
  })),
};
