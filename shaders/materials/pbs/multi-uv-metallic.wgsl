#import materials/pbs/multi-uv

fn glossUv(in: Varyings) -> vec2f {
  return tile_MetallicMap(uvSet(in, _MetallicUV()));
}
