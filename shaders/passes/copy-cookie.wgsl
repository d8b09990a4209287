#import modules/cookie-layout
#import modules/fullscreen

@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var sourceSampler: sampler;

@fragment
fn main(pixel: Pixel) -> @location(0) f32 {
  return textureSample(source, sourceSampler, layerToCookie(pixel.uv)).a;
}
