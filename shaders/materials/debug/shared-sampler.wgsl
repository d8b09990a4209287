#import modules/pbs

fn surfaceAt(in: Varyings, isFront: bool) -> Surface {
  let uv = tile_Albedo(in.uv);
  let finish = sample_MetallicMap(uv);
  var surface = metallicSurface(vec4f((sample_Albedo(uv) * _Color()).rgb, 1), finish.r, finish.a, safeNormalize(in.normal));
  surface.emission = (sample_EmissionMap(uv) + sample_EmissionMap1(uv)).rgb / 2;
  return surface;
}
