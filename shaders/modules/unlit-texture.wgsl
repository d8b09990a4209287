#import modules/unlit

// `_Tex` for this eye, shifted by the offset texture.
fn unlitTexel(uv: vec2f) -> vec4f {
  var mapping = mappingOf(uv, select(_Tex_ST(), _RightEye_ST(), _RIGHT_EYE_ST && view.eye == 1));
  mapping.uv += sample_OffsetTex(tile_OffsetTex(uv)).xy * _OffsetMagnitude().xy;
  return sampleMapped_Tex(mapping);
}
