// All that matters is its pass state.
#import modules/material

fn shade(in: Varyings, isFront: bool) -> vec4f {
  return vec4f(1);
}
