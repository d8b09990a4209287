// The last steps of the unlit materials. Each has only some of the keywords.
#import modules/material
#import modules/mapping
#import modules/vertex-colors

#default const _ALPHATEST = false;
#default const _MASK_TEXTURE_CLIP = false;
#default const _MUL_RGB_BY_ALPHA = false;
#default const _MUL_ALPHA_INTENSITY = false;
#default const KEEPS_ALPHA_AT_CUTOFF = true;
#default const SQUARES_INTENSITY = false;
#default fn _Cutoff() -> f32 { return 0; }

fn finishUnlit(given: vec4f, vertexColor: vec4f) -> vec4f {
  let isCut = select(given.a <= _Cutoff(), given.a < _Cutoff(), KEEPS_ALPHA_AT_CUTOFF);
  if _ALPHATEST && !_MASK_TEXTURE_CLIP && isCut {
    discard;
  }
  let tinted = given * vertexTint(vertexColor);
  let color = tinted.rgb * select(1, tinted.a, _MUL_RGB_BY_ALPHA);
  let intensity = select(1, average(color), _MUL_ALPHA_INTENSITY);
  return vec4f(color, tinted.a * intensity * select(1, intensity, SQUARES_INTENSITY));
}
