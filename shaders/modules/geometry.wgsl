// The importer declares `geometry: array<u32>`, the pool that holds headers and vertices.
const POSITION = 0u;
const NORMAL = 1u;
const TANGENT = 2u;
const COLOR = 3u;
const UV0 = 4u;

fn geometryFloat3(at: u32) -> vec3f {
  return bitcast<vec3f>(vec3u(geometry[at], geometry[at + 1], geometry[at + 2]));
}

// Components that the mesh lacks come from `fallback`.
fn fetchAttribute(header: u32, kind: u32, vertex: u32, fallback: vec4f) -> vec4f {
  let shape = geometry[header + kind * 2 + 1];
  // All vertices of a draw go the same way, and most meshes have no colours and one set of UVs.
  if shape == 0 {
    return fallback;
  }
  let at = geometry[header + kind * 2] + vertex * (shape & 0xffff);
  let stored = vec4f(geometryFloat3(at), bitcast<f32>(geometry[at + 3]));
  return select(fallback, stored, vec4u(0, 1, 2, 3) < vec4u(shape >> 16));
}

fn fetchPosition(header: u32, vertex: u32) -> vec3f {
  return fetchAttribute(header, POSITION, vertex, vec4f(0)).xyz;
}

fn fetchNormal(header: u32, vertex: u32) -> vec3f {
  return fetchAttribute(header, NORMAL, vertex, vec4f(0, 0, 1, 0)).xyz;
}

fn fetchTangent(header: u32, vertex: u32) -> vec4f {
  return fetchAttribute(header, TANGENT, vertex, vec4f(1, 0, 0, 1));
}
