#import materials/pbs/lerp

fn secondGlossAt(uv: vec2f) -> vec4f {
  return mappedValue(metallicGloss(_Metallic1(), _Glossiness1()), sample_MetallicMap1(uv), _METALLICMAP);
}
