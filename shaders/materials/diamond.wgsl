// What the official "circle" draws: a white diamond, whatever its colour is set to.
#import modules/guarded-math
#import modules/material

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let offset = abs(in.uv - 0.5);
  return vec4f(1, 1, 1, coverageBelow(0.2, offset.x + offset.y));
}
