// The constants of all materials lie in one buffer, as rows of four floats. A material's prelude reads them.
@group(0) @binding(2) var<storage> materials: array<vec4f>;

// The first row of the material being drawn. Entry points set it first.
var<private> currentMaterial: u32;

fn materialRow(row: u32) -> vec4f {
  return materials[currentMaterial + row];
}

// `flags` is the last lane of a texture's row.
fn mirrorOnce3d(at: vec3f, flags: f32) -> vec3f {
  return select(at, abs(at), (vec3u(u32(flags)) & vec3u(1, 2, 4)) != vec3u(0));
}

fn mirrorOnce2d(at: vec2f, flags: f32) -> vec2f {
  return mirrorOnce3d(vec3f(at, 0), flags).xy;
}
