// Shows one channel of a texture in grey. One shader chooses it by keyword, the other by number.
#import modules/material

#default fn _TextureChannel() -> f32 { return f32(_G) + 2 * f32(_B) + 3 * f32(_A); }

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let texel = sample_MainTex(tile_MainTex(in.uv));
  let channel = min(u32(_TextureChannel()), 3);
  return select(texel, vec4f(vec3f(texel[channel]), 1), f32(channel) == _TextureChannel());
}
