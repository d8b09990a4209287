// Lays the blended splats over a view's colour.
#import modules/color
#import modules/fullscreen
#import modules/math

// As in the stock renderer, a cloud hides what lies behind it once it covers two thirds of a pixel.
const COVERAGE_GAIN = 1.5;

@group(0) @binding(0) var blended: texture_2d<f32>;

@fragment
fn main(pixel: Pixel) -> @location(0) vec4f {
  let sum = textureLoad(blended, vec2u(pixel.position.xy), 0);
  return vec4f(min(srgbToLinear(sum.rgb), vec3f(MAX_HALF)), 1) * saturate(sum.a * COVERAGE_GAIN);
}
