#import modules/canvas
#import modules/mask
#import modules/normal-maps

fn paint(in: Varyings) -> vec4f {
  let uv = tile_MainTex(in.uv);
  let texel = sample_MainTex(uv);
  var color = in.color * select(texel, normalMapAsColor(texel), TEXTURE_NORMALMAP);
  if TEXTURE_LERPCOLOR {
    // The tangent holds the colour of the texture's bright parts.
    color = mix(in.color, in.tangent, average(texel.rgb)) * vec4f(1, 1, 1, texel.a);
  }
  color = applyMask(color * _Tint(), uv);
  if ALPHACLIP && !_MASK_TEXTURE_CLIP && color.a < _Cutoff() {
    discard;
  }
  return color;
}
