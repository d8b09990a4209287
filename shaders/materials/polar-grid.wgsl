// A hundred green rings, which fade out through red where they are too fine for the pixels.
#import modules/guarded-math
#import modules/material

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let rings = 200 * distance(in.uv, vec2f(0.5));
  let fineness = smoothstep(0.15, 0.25, fwidth(rings));
  let strength = coverageBelow(0.05, abs(rings - round(rings))) - fineness;
  return vec4f(strength * vec2f(fineness, 1 - fineness), 0, 1);
}
