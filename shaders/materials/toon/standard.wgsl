#import modules/banded

fn shade(in: Varyings, isFront: bool) -> vec4f {
  return shadeBanded(in, (sample_MainTex(tile_MainTex(in.uv)) * _Color()).rgb);
}
