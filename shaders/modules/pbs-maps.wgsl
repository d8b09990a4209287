// The usual set of maps. A definition names `pbs-metallic` or `pbs-specular` among its modules, for `glossAt`.
#import modules/pbs-layer

#default const _EMISSIONTEX = true;

#default fn occlusionAt(uv: vec2f) -> f32 {
  return sample_OcclusionMap(uv).r;
}

fn bumpAt(uv: vec2f) -> vec3f {
  return unpackNormal(sample_NormalMap(uv), _NormalScale());
}

// `uv` is tiled already.
fn tintedLayer(uv: vec2f, albedo: vec4f, emission: vec4f) -> Layer {
  let glow = emission * select(vec4f(1), sample_EmissionMap(uv), _EMISSIONTEX);
  return Layer(albedo * sample_MainTex(uv), glossAt(uv), bumpAt(uv), glow.rgb, occlusionAt(uv));
}

fn mainLayer(uv: vec2f) -> Layer {
  return tintedLayer(uv, _Color(), _EmissionColor());
}
