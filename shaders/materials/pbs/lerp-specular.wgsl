#import materials/pbs/lerp

fn secondGlossAt(uv: vec2f) -> vec4f {
  return mappedValue(_SpecularColor1(), sample_SpecularMap1(uv), _SPECULARMAP);
}
