// The prelude declares `depth`, with one sample or several.
#import modules/fullscreen
#import modules/view

@group(0) @binding(1) var<uniform> view: View;

@fragment
fn main(pixel: Pixel) -> @location(0) f32 {
  let stored = textureLoad(depth, vec2u(pixel.position.xy), 0);
  let point = view.inverseProjection * vec4f(uvToClip(pixel.uv), stored, 1);
  return select(point.z / point.w, view.far, stored == 0);
}
