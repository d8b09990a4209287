#import modules/material

fn shade(in: Varyings, isFront: bool) -> vec4f {
  return _Blend() * sample_MainTexture(tile_MainTexture(in.uv));
}
