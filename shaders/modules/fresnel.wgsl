#import modules/guarded-math
#import modules/material

// 0 where the surface faces the viewer, and 1 at its silhouette.
fn fresnelShare(in: Varyings, normal: vec3f, exponent: f32) -> f32 {
  return guardedPow(1 - abs(dot(normal, towardsCamera(in.position))), exponent);
}
