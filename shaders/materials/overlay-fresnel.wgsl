// The first pass draws the hidden parts, without the gamma curve, and the second those in plain view.
#import modules/fresnel
#import modules/normal-maps
#import modules/unlit

const SQUARES_INTENSITY = true;

fn nearAndFar(uv: vec2f) -> array<vec4f, 2> {
  if PASS == 0 {
    return array(
      _BehindNearColor() * sampleMapped_BehindNearTex(mappingOf(uv, _BehindNearTex_ST())),
      _BehindFarColor() * sampleMapped_BehindFarTex(mappingOf(uv, _BehindFarTex_ST())),
    );
  }
  return array(
    _FrontNearColor() * sampleMapped_FrontNearTex(mappingOf(uv, _FrontNearTex_ST())),
    _FrontFarColor() * sampleMapped_FrontFarTex(mappingOf(uv, _FrontFarTex_ST())),
  );
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let normal = normalWithMap(in, _NORMALMAP, sample_NormalMap(tile_NormalMap(in.uv)), 1);
  let share = fresnelShare(in, normal, _Exp() * select(_GammaCurve(), 1, PASS == 0));
  let colors = nearAndFar(in.uv);
  return finishUnlit(mix(colors[0], colors[1], share), in.color);
}
