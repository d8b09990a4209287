// Averages the rays of neighbouring pixels of a rough surface. A mirror keeps its own.
// The prelude declares `identity` and `mirror`.
#import modules/depth-weight
#import modules/effect
#import modules/g-buffer

@group(0) @binding(0) var traced: texture_2d<f32>;

@fragment
fn main(in: Pixel) -> @location(0) vec4f {
  let pixel = vec2i(in.position.xy);
  let surface = textureLoad(mirror, pixel, 0);
  let blur = smoothstep(0.02, 0.12, roughnessOf(surface));
  var sum = texelAt(traced, pixel) * 1e-3;
  var total = 1e-3;
  if blur > 0 && largest(mirrorWeightOf(surface)) > 0 {
    let own = textureLoad(identity, pixel, 0);
    let normal = normalOf(own);
    for (var index = 0; index < 25; index++) {
      let offset = vec2i(index % 5, index / 5) - 2;
      let at = clamp(pixel + offset, vec2i(0), vec2i(textureDimensions(traced)) - 1);
      let other = textureLoad(identity, at, 0);
      if nodeOf(other) == nodeOf(own) {
        let weight = patternWeight(offset) * saturate(dot(normal, normalOf(other)) * 4 - 3) * select(blur, 1, index == 12);
        sum += textureLoad(traced, at, 0) * weight;
        total += weight;
      }
    }
  }
  return sum / total;
}
