// Starts a shadow map as the cached depth of its still casters, which lies at the same place in the other atlas.
#import modules/fullscreen

@group(0) @binding(0) var stillCasters: texture_depth_2d;

@fragment
fn main(pixel: Pixel) -> @builtin(frag_depth) f32 {
  return textureLoad(stillCasters, vec2u(pixel.position.xy), 0);
}
