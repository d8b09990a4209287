// The importer declares `linearSampler`.
#import modules/cookie-layout
#import modules/cube
#import modules/light-records

@group(1) @binding(13) var cookies: texture_2d_array<f32>;

// Unity's default, which the protocol cannot change: a directional light's cookie repeats every 10 m.
const SUN_COOKIE_METRES = 10.0;

// How much of a light passes its cookie towards a point, which is given relative to the light.
fn cookieOpening(light: Light, offset: vec3f) -> f32 {
  let local = offset * mat3x3f(light.right, cross(light.direction, light.right), light.direction);
  var face = 0u;
  var uv = fract(local.xy / SUN_COOKIE_METRES + 0.5);
  if light.kind == SPOT_LIGHT {
    uv = local.xy / (max(local.z, 1e-6) * light.spread) * 0.5 + 0.5;
    if local.z <= 0 || any(uv != saturate(uv)) {
      return 0;
    }
  } else if light.kind != DIRECTIONAL_LIGHT {
    face = cubeFaceOf(local);
    uv = cubeUvOf(face, local);
  }
  return textureSampleLevel(cookies, linearSampler, cookieToLayer(uv), u32(light.cookie) + face, 0).x;
}
