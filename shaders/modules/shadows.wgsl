#import modules/cube
#import modules/light-records
#import modules/scene

struct ShadowMap {
  worldToClip: mat4x4f,
  // Its square in the atlas, in texels.
  corner: vec2f,
  size: f32,
  // The width of a texel in the world; with perspective, one metre ahead of the light.
  texelSize: f32,
}

struct Shadow {
  light: u32,
  mapCount: u32,
  isSoft: u32,
  strength: f32,
  // How many texels a point is lifted towards the light, and along its normal.
  lift: vec2f,
  // The eye depth at which each cascade ends.
  cascadeEnds: vec4f,
  // A sun's cascades, a spot's one map, or the faces of a point light's cube.
  maps: array<ShadowMap, 6>,
}

struct Shadows {
  count: u32,
  distance: f32,
  list: array<Shadow, 32>,
}

@group(1) @binding(10) var<uniform> shadows: Shadows;
@group(1) @binding(11) var shadowAtlas: texture_depth_2d;
@group(1) @binding(12) var shadowSampler: sampler_comparison;

// Shadows fade out over this share of the shadow distance.
const SHADOW_FADE = 0.2;
// As in `cascades.ts`: a cascade gives way to the next over this share of its depth.
const CASCADE_BLEND = 0.15;
const SHADOW_FILTER_RADIUS = 3.0;

fn shadowTap(texel: vec2f, depth: f32) -> f32 {
  return textureSampleCompareLevel(shadowAtlas, shadowSampler, texel / vec2f(textureDimensions(shadowAtlas)), depth);
}

// A tent filter over 6 x 6 texels. One bilinear tap stands for each block of 2 x 2.
fn softShadow(texel: vec2f, depth: f32) -> f32 {
  let phase = fract(texel - 0.5);
  let weights = array(3 - 2 * phase, vec2f(5), 1 + 2 * phase);
  let offsets = array((2 - phase) / weights[0] - 2, (2 + phase) / 5, phase / weights[2] + 2);
  var sum = 0.0;
  for (var y = 0; y < 3; y++) {
    for (var x = 0; x < 3; x++) {
      sum += weights[x].x * weights[y].y * shadowTap(texel - phase + vec2f(offsets[x].x, offsets[y].y), depth);
    }
  }
  return sum / 81;
}

fn sampleShadowMap(slot: u32, index: u32, position: vec3f) -> f32 {
  let map = shadows.list[slot].maps[index];
  let clip = map.worldToClip * vec4f(position, 1);
  let uv = vec2f(clip.x, -clip.y) / clip.w * 0.5 + 0.5;
  let texel = map.corner + clamp(uv * map.size, vec2f(SHADOW_FILTER_RADIUS), vec2f(map.size - SHADOW_FILTER_RADIUS));
  if shadows.list[slot].isSoft != 0 {
    return softShadow(texel, clip.z / clip.w);
  }
  return shadowTap(texel, clip.z / clip.w);
}

// From 0 in full shadow to 1 in the light. `index` is the light's.
fn shadowOf(light: Light, index: u32, position: vec3f, normal: vec3f, towardsLight: vec3f) -> f32 {
  let shadow = &shadows.list[light.shadow];
  if light.shadow >= shadows.count || shadow.light != index {
    return 1;
  }
  let depth = eyeDepthOf(position);
  let strength = shadow.strength * saturate((1 - depth / shadows.distance) / SHADOW_FADE);
  if strength == 0 {
    return 1;
  }
  // A surface that leans away from the light needs more room to clear its own texels.
  var lift = towardsLight * shadow.lift.x + normal * length(cross(normal, towardsLight)) * shadow.lift.y;
  let offset = position - light.position;
  var map = 0u;
  var nextShare = 0.0;
  if light.kind == DIRECTIONAL_LIGHT {
    map = min(u32(dot(step(shadow.cascadeEnds, vec4f(depth)), vec4f(1))), shadow.mapCount - 1);
    if map + 1 < shadow.mapCount {
      nextShare = saturate((depth / shadow.cascadeEnds[map] - 1) / CASCADE_BLEND + 1);
    }
  } else if light.kind == SPOT_LIGHT {
    lift *= dot(offset, light.direction);
  } else {
    lift *= abs(offset[cubeFaceOf(offset) / 2]);
    map = cubeFaceOf(offset + lift * shadow.maps[0].texelSize);
  }
  var lit = 0.0;
  for (var next = 0u; next <= u32(nextShare > 0); next++) {
    let lifted = position + lift * shadow.maps[map + next].texelSize;
    lit += select(1 - nextShare, nextShare, next == 1) * sampleShadowMap(light.shadow, map + next, lifted);
  }
  return mix(1, lit, strength);
}
