#import modules/mapping
#import modules/material

const _POLARUV = true;

fn shade(in: Varyings, isFront: bool) -> vec4f {
  return sampleMapped_MainTex(polarMapping(in.uv, _MainTex_ST(), _Pow()));
}
