#import materials/pbs/splat

fn firstNormalScale() -> f32 {
  return _NormalScale0();
}

fn glossesAt(uv: vec2f) -> mat4x4f {
  return mat4x4f(
    _SpecularColor() * sample_SpecularMap(uv),
    _SpecularColor1() * sample_SpecularMap1(uv),
    _SpecularColor2() * sample_SpecularMap2(uv),
    _SpecularColor3() * sample_SpecularMap3(uv),
  );
}
