#import modules/normal-maps

fn shade(in: Varyings, isFront: bool) -> vec4f {
  // The official shader tiles the normal map twice, and content is made to suit that.
  let normal = normalWithMap(in, _NORMALMAP, sample_NormalMap(tile_NormalMap(tile_NormalMap(in.uv))), 1);
  return sample_MainTex((view.worldToView * vec4f(normal, 0)).xy * 0.5 + 0.5);
}
