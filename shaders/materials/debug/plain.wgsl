#import modules/material

fn shade(in: Varyings, isFront: bool) -> vec4f {
  return vec4f(_Color().rgb, 1);
}
