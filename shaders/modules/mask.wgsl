#import modules/material

// Lets the mask texture fade a colour or cut it out, as the keywords say.
fn applyMask(color: vec4f, uv: vec2f) -> vec4f {
  let texel = sample_MaskTex(tile_MaskTex(uv));
  let mask = average(texel.rgb) * texel.a;
  if _MASK_TEXTURE_CLIP && mask <= _Cutoff() {
    discard;
  }
  return vec4f(color.rgb, color.a * select(1, mask, _MASK_TEXTURE_MUL));
}
