#import modules/depth-weight
#import modules/effect

@group(0) @binding(0) var noisy: texture_2d<f32>;

@fragment
fn main(in: Pixel) -> @location(0) vec2f {
  let pixel = vec2i(in.position.xy);
  let depth = texelAt(noisy, pixel).y;
  var sum = vec2f(0);
  for (var index = 0; index < 25; index++) {
    let offset = vec2i(index % 5, index / 5) - 2;
    let tap = texelAt(noisy, pixel + offset).xy;
    sum += vec2f(tap.x, 1) * patternWeight(offset) * depthWeight(depth, tap.y);
  }
  return vec2f(sum.x / sum.y, depth);
}
