#import modules/normal-maps

// The normal chooses the mip level here, so it travels in `extra`, which is interpolated at the pixel's centre.
fn makeVertex(draw: Draw, index: u32) -> Varyings {
  var out = projectVertex(fetchVertex(draw, index));
  out.extra = vec4f(out.normal, 0);
  return out;
}

fn shade(given: Varyings, isFront: bool) -> vec4f {
  var in = given;
  in.normal = given.extra.xyz;
  // The official shader tiles the normal map twice, and content is made to suit that.
  let normal = normalWithMap(in, _NORMALMAP, sample_NormalMap(tile_NormalMap(tile_NormalMap(in.uv))), 1);
  return sample_MainTex((view.worldToView * vec4f(normal, 0)).xy * 0.5 + 0.5);
}
