#import modules/standard

const HAS_GLOSS_MAP = _SPECGLOSSMAP;

fn glossAt(uv: vec2f) -> vec4f {
  return select(_SpecColor(), sample_SpecGlossMap(uv), HAS_GLOSS_MAP);
}

fn workflowSurface(albedo: vec4f, gloss: vec4f, normal: vec3f) -> Surface {
  return specularSurface(albedo, gloss.rgb, gloss.a, normal);
}
