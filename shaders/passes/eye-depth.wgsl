// The prelude declares `depth`, with one sample or several.
#import modules/fullscreen
#import modules/view

@group(0) @binding(1) var<uniform> view: View;

@fragment
fn main(pixel: Pixel) -> @location(0) f32 {
  return storedToEyeDepth(pixel.uv, textureLoad(depth, vec2u(pixel.position.xy), 0));
}
