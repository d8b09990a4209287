// The metallic workflow of `pbs-maps`.
fn glossAt(uv: vec2f) -> vec4f {
  return mappedValue(metallicGloss(_Metallic(), _Glossiness()), sample_MetallicMap(uv), _METALLICMAP);
}
