// The first pass draws the hidden parts, and the second those in plain view.
#import modules/unlit

fn shade(in: Varyings, isFront: bool) -> vec4f {
  if PASS == 0 {
    return finishUnlit(_BehindColor() * sampleMapped_BehindTex(mappingOf(in.uv, _BehindTex_ST())), in.color);
  }
  return finishUnlit(_FrontColor() * sampleMapped_FrontTex(mappingOf(in.uv, _FrontTex_ST())), in.color);
}
