#import modules/mask
#import modules/normal-maps
#import modules/unlit-texture

const KEEPS_ALPHA_AT_CUTOFF = false;

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let texel = unlitTexel(in.uv);
  let color = select(texel, normalMapAsColor(texel), _TEXTURE_NORMALMAP) * select(vec4f(1), _Color(), _COLOR);
  return finishUnlit(applyMask(color, in.uv), in.color);
}
