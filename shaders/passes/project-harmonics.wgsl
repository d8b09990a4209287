// Integrates a cube's light against the nine spherical harmonics of order 2, one for each pixel of the target.
// The harmonics' constant factors are left to the caller.
#import modules/cube
#import modules/fullscreen
#import modules/math

const SIDE = 16u;

@group(0) @binding(0) var cube: texture_cube<f32>;
@group(0) @binding(1) var linearSampler: sampler;

@fragment
fn main(pixel: Pixel) -> @location(0) vec4f {
  let level = log2(f32(textureDimensions(cube).x) / f32(SIDE));
  var sum = vec3f(0);
  for (var index = 0u; index < 6 * SIDE * SIDE; index++) {
    let uv = (vec2f(vec2u(index, index / SIDE) % SIDE) + 0.5) / f32(SIDE);
    let d = cubeDirection(index / (SIDE * SIDE), uv);
    let solidAngle = pow(max(abs(d.x), max(abs(d.y), abs(d.z))), 3) * 4 / f32(SIDE * SIDE);
    let harmonics = array(1, d.y, d.z, d.x, d.x * d.y, d.y * d.z, 3 * d.z * d.z - 1, d.x * d.z, d.x * d.x - d.y * d.y);
    let light = sanitised(textureSampleLevel(cube, linearSampler, d, level)).rgb;
    sum += light * harmonics[u32(pixel.position.x)] * solidAngle;
  }
  return vec4f(sum, 1);
}
