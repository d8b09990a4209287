#import modules/guarded-math
#import modules/unlit

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let beyond = distance(select(in.objectPosition, in.position, WORLD_SPACE), _Point().xyz) - _Distance();
  let color = mix(
    _NearColor() * sample_NearTex(tile_NearTex(in.uv)),
    _FarColor() * sample_FarTex(tile_FarTex(in.uv)),
    saturate(beyond / nonZero(_Transition()) + _Transition() / 2),
  );
  // It has the keyword for vertex colours, and like the official shader ignores them.
  return finishUnlit(color, vec4f(1));
}
