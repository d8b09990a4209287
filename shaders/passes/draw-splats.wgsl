// Blends splats from near to far, in sRGB as they were trained. Each is two triangles.
#import modules/projected-splat
#import modules/view

const CORNERS = array(vec2f(-1, -1), vec2f(-1, 1), vec2f(1, 1), vec2f(-1, -1), vec2f(1, 1), vec2f(1, -1));

struct Varyings {
  @builtin(position) clip: vec4f,
  // In standard deviations.
  @location(0) offset: vec2f,
  @location(1) @interpolate(flat) color: vec4f,
  @location(2) @interpolate(flat) eyeDepth: f32,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<storage> projected: array<ProjectedSplat>; // vertex only
@group(0) @binding(2) var<storage> order: array<u32>; // vertex only
@group(0) @binding(3) var eyeDepth: texture_2d<f32>; // unfilterable

@vertex
fn vertexMain(@builtin(vertex_index) index: u32) -> Varyings {
  let splat = projected[order[index / 6]];
  let color = vec4f(unpack2x16float(splat.color.x), unpack2x16float(splat.color.y));
  // A faint splat fades out sooner, and needs fewer pixels.
  let reach = min(sqrt(2 * log(max(color.a / FAINTEST_SPLAT, 1))), SPLAT_REACH);
  let offset = CORNERS[index % 6] * reach;
  let pixels = mat2x2f(unpack2x16float(splat.axes.x), unpack2x16float(splat.axes.y)) * offset;
  return Varyings(vec4f(splat.center + pixels * 2 / view.size, 0, 1), offset, color, splat.eyeDepth);
}

@fragment
fn fragmentMain(in: Varyings) -> @location(0) vec4f {
  let alpha = saturate(in.color.a * exp(-dot(in.offset, in.offset) / 2));
  if alpha < FAINTEST_SPLAT || in.eyeDepth > textureLoad(eyeDepth, vec2u(in.clip.xy), 0).r {
    discard;
  }
  return vec4f(in.color.rgb, 1) * alpha;
}
