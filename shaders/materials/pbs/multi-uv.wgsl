// Each map chooses one of four UV sets, and has its own tiling. The importer defines `glossUv(in) -> vec2f`.
#import modules/pbs-maps

fn makeVertex(draw: Draw, index: u32) -> Varyings {
  var out = projectVertex(fetchVertex(draw, index));
  let third = fetchUv(draw.geometry, 2, index);
  let fourth = fetchUv(draw.geometry, 3, index);
  out.extra = vec4f(third.xy, fourth.xy);
  return out;
}

fn uvSet(in: Varyings, choice: f32) -> vec2f {
  return array(in.uv, in.uv1, in.extra.xy, in.extra.zw)[u32(clamp(choice, 0, 3))];
}

fn layerAt(in: Varyings) -> Layer {
  let albedo = sample_MainTex(tile_MainTex(uvSet(in, _AlbedoUV())));
  let secondAlbedo = sample_SecondaryAlbedo(tile_SecondaryAlbedo(uvSet(in, _SecondaryAlbedoUV())));
  var emission = _EmissionColor();
  if _EMISSIONTEX || _DUAL_EMISSIONTEX {
    emission *= sample_EmissionMap(tile_EmissionMap(uvSet(in, _EmissionUV())));
  }
  if _DUAL_EMISSIONTEX {
    emission += _SecondaryEmissionColor() * sample_SecondaryEmissionMap(tile_SecondaryEmissionMap(uvSet(in, _SecondaryEmissionUV())));
  }
  return Layer(
    _Color() * albedo * secondAlbedo,
    glossAt(glossUv(in)),
    bumpAt(tile_NormalMap(uvSet(in, _NormalUV()))),
    emission.rgb,
    occlusionAt(tile_OcclusionMap(uvSet(in, _OcclusionUV()))),
  );
}
