const PI = 3.14159265;
const TAU = 2 * PI;
const MAX_HALF = 65504.0;

// Zero stays zero, where `normalize` would give NaN.
fn safeNormalize(value: vec3f) -> vec3f {
  return value * inverseSqrt(max(dot(value, value), 1e-30));
}

fn average(value: vec3f) -> f32 {
  return (value.x + value.y + value.z) / 3;
}

fn largest(value: vec3f) -> f32 {
  return max(value.x, max(value.y, value.z));
}

fn fifthPower(value: f32) -> f32 {
  let squared = value * value;
  return squared * squared * value;
}

// A threshold between 0 and 1 from a 4 x 4 Bayer matrix.
fn orderedDither(pixel: vec2f) -> f32 {
  let cell = vec2u(pixel);
  let diagonal = cell.x ^ cell.y;
  let rank = ((diagonal & 1) << 3) | ((cell.y & 1) << 2) | (diagonal & 2) | ((cell.y & 2) >> 1);
  return (f32(rank) + 0.5) / 16;
}
