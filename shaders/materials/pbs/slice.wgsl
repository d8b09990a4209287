// Cut away behind up to eight planes, with a coloured edge along the cuts.
#import modules/pbs-maps

const MAX_SLICERS = 8u;

// The list ends at the first plane without a normal.
fn clearanceAt(point: vec3f) -> f32 {
  var nearest = MAX_HALF;
  for (var index = 0u; index < MAX_SLICERS && any(_Slicers(index).xyz != vec3f(0)); index++) {
    nearest = min(nearest, dot(_Slicers(index), vec4f(point, 1)));
  }
  return nearest;
}

fn layerAt(in: Varyings) -> Layer {
  let clearance = clearanceAt(select(centerPosition(in), in.objectPosition, OBJECT_SPACE));
  // With several samples a pixel's centre may lie outside its triangle, where specks of what is cut would survive.
  if clearance < select(0, fwidth(clearance) / 2, view.samples > 1) {
    discard;
  }
  let body = rampBetween(_EdgeTransitionStart(), _EdgeTransitionEnd(), clearance);
  var layer = tintedLayer(tile_MainTex(in.uv), mix(_EdgeColor(), _Color(), body), _EmissionColor());
  layer.emission = mix(_EdgeEmissionColor().rgb, layer.emission, body);
  if _DETAIL_ALBEDOTEX {
    layer.albedo *= vec4f(sample_DetailAlbedoMap(tile_DetailAlbedoMap(in.uv)).rgb * DETAIL_GAIN, 1);
  }
  if _DETAIL_NORMALMAP {
    let detail = unpackNormal(sample_DetailNormalMap(tile_DetailNormalMap(in.uv)), _DetailNormalMapScale());
    layer.bump = blendNormals(layer.bump, detail);
  }
  return layer;
}
