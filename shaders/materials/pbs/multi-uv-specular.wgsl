#import materials/pbs/multi-uv

fn glossUv(in: Varyings) -> vec2f {
  return tile_SpecularMap(uvSet(in, _SpecularUV()));
}
