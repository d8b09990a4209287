#import modules/scene

struct Cascade {
  worldToClip: mat4x4f,
  // It covers this sphere.
  center: vec3f,
  radius: f32,
  texelSize: f32,
}

struct SunShadow {
  // No light has this index if none casts a shadow.
  light: u32,
  cascadeCount: u32,
  isSoft: u32,
  strength: f32,
  distance: f32,
  bias: f32,
  normalBias: f32,
  cascades: array<Cascade, 4>,
}

@group(1) @binding(10) var<uniform> sunShadow: SunShadow;
@group(1) @binding(11) var shadowAtlas: texture_depth_2d;
@group(1) @binding(12) var shadowSampler: sampler_comparison;

// Shadows fade out over this share of the shadow distance.
const SHADOW_FADE = 0.2;

fn shadowTap(texel: vec2f, depth: f32) -> f32 {
  return textureSampleCompareLevel(shadowAtlas, shadowSampler, texel / vec2f(textureDimensions(shadowAtlas)), depth);
}

// A tent filter over 4 x 4 texels, from four bilinear taps.
fn softShadow(texel: vec2f, depth: f32) -> f32 {
  let nearest = floor(texel + 0.5);
  let phase = texel + 0.5 - nearest;
  let lowWeight = 3 - 2 * phase;
  let highWeight = 1 + 2 * phase;
  let low = nearest - 1.5 + (2 - phase) / lowWeight;
  let high = nearest + 0.5 + phase / highWeight;
  let top = lowWeight.x * shadowTap(low, depth) + highWeight.x * shadowTap(vec2f(high.x, low.y), depth);
  let bottom = lowWeight.x * shadowTap(vec2f(low.x, high.y), depth) + highWeight.x * shadowTap(high, depth);
  return (lowWeight.y * top + highWeight.y * bottom) / 16;
}

// From 0 in full shadow to 1 in the light.
fn sunVisibility(position: vec3f, normal: vec3f, towardsLight: vec3f) -> f32 {
  let fade = saturate((1 - eyeDepthOf(position) / sunShadow.distance) / SHADOW_FADE);
  var index = 0u;
  while index < sunShadow.cascadeCount && distance(position, sunShadow.cascades[index].center) > sunShadow.cascades[index].radius {
    index++;
  }
  if index == sunShadow.cascadeCount || fade == 0 {
    return 1;
  }
  let cascade = sunShadow.cascades[index];
  // A surface that leans away from the light needs more room to clear its own texels.
  let lean = length(cross(normal, towardsLight));
  let lift = normal * lean * (1 + f32(sunShadow.isSoft) + sunShadow.normalBias) + towardsLight * (0.5 + sunShadow.bias);
  let clip = cascade.worldToClip * vec4f(position + lift * cascade.texelSize, 1);
  let size = vec2f(textureDimensions(shadowAtlas)) / 2;
  let uv = vec2f(clip.x, -clip.y) * 0.5 + 0.5;
  let texel = clamp(uv * size, vec2f(2), size - 2) + vec2f(vec2u(index & 1, index >> 1)) * size;
  var lit: f32;
  if sunShadow.isSoft != 0 {
    lit = softShadow(texel, clip.z);
  } else {
    lit = shadowTap(texel, clip.z);
  }
  return mix(1, lit, sunShadow.strength * fade);
}
