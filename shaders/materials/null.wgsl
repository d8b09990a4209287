// A dark checker that fills the object's space.
#import modules/material

const PERIOD = 0.2;
const LIGHT_CELL = 0.05;
// As a share of the period.
const EDGE_WIDTH = 0.02;

fn shade(in: Varyings, isFront: bool) -> vec4f {
  // Along each axis a triangle wave, steepened until it is a square one with soft edges.
  let wave = abs(fract(in.objectPosition / PERIOD - 0.25) - 0.5) - 0.25;
  let side = clamp(wave * 2 / EDGE_WIDTH, vec3f(-1), vec3f(1));
  return vec4f(vec3f(LIGHT_CELL * (0.5 + 0.5 * side.x * side.y * side.z)), 1);
}
