#import modules/cookie-layout
#import modules/cube
#import modules/fullscreen

@group(0) @binding(0) var source: texture_cube<f32>;
@group(0) @binding(1) var sourceSampler: sampler;
@group(0) @binding(2) var<uniform> face: u32;

@fragment
fn main(pixel: Pixel) -> @location(0) f32 {
  return textureSample(source, sourceSampler, cubeDirection(face, layerToCookie(pixel.uv))).a;
}
