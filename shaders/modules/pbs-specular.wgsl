// The specular workflow of `pbs-maps`.
fn glossAt(uv: vec2f) -> vec4f {
  return mappedValue(_SpecularColor(), sample_SpecularMap(uv), _SPECULARMAP);
}
