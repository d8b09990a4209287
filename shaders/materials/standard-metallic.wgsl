#import modules/standard

const HAS_GLOSS_MAP = _METALLICGLOSSMAP;

fn glossAt(uv: vec2f) -> vec4f {
  return select(vec4f(_Metallic()), sample_MetallicGlossMap(uv), HAS_GLOSS_MAP);
}

fn workflowSurface(albedo: vec4f, gloss: vec4f, normal: vec3f) -> Surface {
  return metallicSurface(albedo, gloss.r, gloss.a, normal);
}
