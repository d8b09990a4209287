// Averages the samples under the viewport. WebGPU's own resolve can only do a whole texture.
#import modules/fullscreen

@group(0) @binding(0) var source: texture_multisampled_2d<f32>;

@fragment
fn main(pixel: Pixel) -> @location(0) vec4f {
  let count = textureNumSamples(source);
  var sum = vec4f(0);
  for (var index = 0u; index < count; index++) {
    sum += textureLoad(source, vec2u(pixel.position.xy), index);
  }
  return sum / f32(count);
}
