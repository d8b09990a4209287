// The direction of a place on a face of a cube texture. `uv` starts at the top left.
fn cubeDirection(face: u32, uv: vec2f) -> vec3f {
  let p = uv * 2 - 1;
  let side = select(1.0, -1.0, (face & 1) != 0);
  let byAxis = array(vec3f(side, -p.y, -side * p.x), vec3f(p.x, side, side * p.y), vec3f(side * p.x, -p.y, side));
  return normalize(byAxis[face / 2]);
}
