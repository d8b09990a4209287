#import modules/material
#import modules/mapping
#import modules/normal-maps
#import modules/vertex-colors

fn textureColor(uv: vec2f) -> vec4f {
  let transform = select(_Tex_ST(), _RightEye_ST(), _RIGHT_EYE_ST && view.eye == 1);
  let shift = sample_OffsetTex(tile_OffsetTex(uv)).xy * _OffsetMagnitude().xy;
  var texel: vec4f;
  if _POLARUV {
    let mapping = polarMapping(uv, transform, _PolarPow());
    texel = sampleGrad_Tex(mapping.uv + shift, mapping.ddx, mapping.ddy);
  } else {
    texel = sample_Tex(uv * transform.xy + transform.zw + shift);
  }
  return select(texel, vec4f(unpackNormal(texel, 1) * 0.5 + 0.5, 1), _TEXTURE_NORMALMAP);
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  var color = textureColor(in.uv) * select(vec4f(1), _Color(), _COLOR);
  let maskTexel = sample_MaskTex(tile_MaskTex(in.uv));
  let mask = average(maskTexel.rgb) * maskTexel.a;
  if _MASK_TEXTURE_MUL {
    color.a *= mask;
  }
  if (_ALPHATEST || _MASK_TEXTURE_CLIP) && select(color.a, mask, _MASK_TEXTURE_CLIP) <= _Cutoff() {
    discard;
  }
  color *= vertexTint(in.color);
  if _MUL_RGB_BY_ALPHA {
    color = vec4f(color.rgb * color.a, color.a);
  }
  if _MUL_ALPHA_INTENSITY {
    color.a *= average(color.rgb);
  }
  return color;
}
