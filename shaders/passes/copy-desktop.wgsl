// X11 sends the top row first, and leaves alpha undefined.
#import modules/fullscreen

@group(0) @binding(0) var captured: texture_2d<f32>;

@fragment
fn main(pixel: Pixel) -> @location(0) vec4f {
  let at = vec2u(pixel.position.xy);
  return vec4f(textureLoad(captured, vec2u(at.x, textureDimensions(captured).y - 1 - at.y), 0).rgb, 1);
}
