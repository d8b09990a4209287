import type { WireMesh } from './meshes.ts';

/** A square of side 1 in the XY plane, which faces -Z: a view that looks along +Z sees it upright. */
export function quad(): WireMesh {
  return {
    positions: [-0.5, -0.5, 0, -0.5, 0.5, 0, 0.5, 0.5, 0, 0.5, -0.5, 0],
    normals: [0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1],
    tangents: [1, 0, 0, -1, 1, 0, 0, -1, 1, 0, 0, -1, 1, 0, 0, -1],
    uvs: [0, 0, 0, 1, 1, 1, 1, 0],
    indices: [0, 1, 2, 0, 2, 3],
  };
}

/** Of diameter 1. */
export function sphere(segments = 24, rings = 12): WireMesh {
  const [normals, tangents, uvs, indices]: number[][] = [[], [], [], []];
  for (let ring = 0; ring <= rings; ring++) {
    for (let segment = 0; segment <= segments; segment++) {
      const [around, up] = [(segment / segments) * 2 * Math.PI, (ring / rings) * Math.PI];
      normals.push(Math.cos(around) * Math.sin(up), -Math.cos(up), Math.sin(around) * Math.sin(up));
      tangents.push(-Math.sin(around), 0, Math.cos(around), -1);
      uvs.push(segment / segments, ring / rings);
      const corner = ring * (segments + 1) + segment;
      const above = corner + segments + 1;
      if (ring < rings && segment < segments) indices.push(corner, above, above + 1, corner, above + 1, corner + 1);
    }
  }
  return { positions: normals.map((value) => value / 2), normals, tangents, uvs, indices };
}
