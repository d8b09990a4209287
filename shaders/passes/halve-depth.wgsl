// Keeps the farthest of each 2 x 2 depths.
#import modules/fullscreen

@group(0) @binding(0) var source: texture_2d<f32>; // unfilterable

@fragment
fn main(in: Pixel) -> @location(0) f32 {
  var farthest = 1.0;
  for (var index = 0u; index < 4; index++) {
    let at = min(vec2u(in.position.xy) * 2 + vec2u(index & 1, index >> 1), textureDimensions(source) - 1);
    farthest = min(farthest, textureLoad(source, at, 0).x);
  }
  return farthest;
}
