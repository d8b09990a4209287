#import modules/filter
#import modules/normal-maps

// 0 where the scene touches the surface, and 1 from `_DepthDivisor` behind it.
fn depthFade(in: Varyings, uv: vec2f) -> f32 {
  return saturate((sceneEyeDepth(uv) - eyeDepthOf(in.position)) / nonZero(_DepthDivisor()));
}

// How far the surface shifts what is seen through it, on the screen. The shift shrinks with distance.
fn refractionShift(in: Varyings, hasNormalMap: bool) -> vec2f {
  let normal = normalWithMap(in, hasNormalMap, sample_NormalMap(tile_NormalMap(in.uv)), 1);
  return (view.worldToView * vec4f(normal, 0)).xy * vec2f(-1, 1) * _RefractionStrength() * in.clip.w;
}
