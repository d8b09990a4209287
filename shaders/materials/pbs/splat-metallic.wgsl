#import materials/pbs/splat

fn firstNormalScale() -> f32 {
  return _NormalScale();
}

fn glossesAt(uv: vec2f) -> mat4x4f {
  let low = select(vec4f(1), sample_MetallicGloss01(uv), _METALLICMAP);
  let high = select(vec4f(1), sample_MetallicGloss23(uv), _METALLICMAP);
  return mat4x4f(
    metallicGloss(_Metallic(), _Glossiness()) * low.xxxy,
    metallicGloss(_Metallic1(), _Glossiness1()) * low.zzzw,
    metallicGloss(_Metallic2(), _Glossiness2()) * high.xxxy,
    metallicGloss(_Metallic3(), _Glossiness3()) * high.zzzw,
  );
}
