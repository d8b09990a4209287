// From the first axis towards the second.
fn rotate2d(point: vec2f, angle: f32) -> vec2f {
  return point * cos(angle) + vec2f(-point.y, point.x) * sin(angle);
}

// Tilts a direction downward by `angles.y`, then turns it to the right by `angles.x`.
fn yawAndPitch(direction: vec3f, angles: vec2f) -> vec3f {
  let tilted = rotate2d(direction.yz, angles.y);
  let turned = rotate2d(vec2f(tilted.y, direction.x), angles.x);
  return vec3f(turned.y, tilted.x, turned.x);
}
