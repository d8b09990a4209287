// Vertices swell and glow near a list of points.
#import modules/pbs-maps

const MAX_POINTS = 16.0;

// An axis whose cell size is 0 is not snapped.
fn snapToGrid(point: vec3f) -> vec3f {
  let cell = _DistanceGridSize().xyz;
  return select(round((point + _DistanceGridOffset().xyz) / cell) * cell, point, cell == vec3f(0));
}

fn makeVertex(draw: Draw, index: u32) -> Varyings {
  var vertex = fetchVertex(draw, index);
  let origin = snapToGrid(select(objectToWorld(vertex.position), vertex.position, LOCAL_SPACE));
  var swell = 0.0;
  var glow = vec4f(0);
  for (var point = 0u; point < u32(clamp(_PointCount(), 0, MAX_POINTS)); point++) {
    let gap = distance(origin, _Points(point).xyz);
    swell += mix(_DisplaceMagnitudeFrom(), _DisplaceMagnitudeTo(), rampBetween(_DisplaceDistanceFrom(), _DisplaceDistanceTo(), gap));
    glow += _TintColors(point) * mix(_EmissionColorFrom(), _EmissionColorTo(), rampBetween(_EmissionDistanceFrom(), _EmissionDistanceTo(), gap));
  }
  vertex.position += select(vertex.normal, _DisplacementDirection().xyz, OVERRIDE_DISPLACE_DIRECTION) * swell;
  var out = projectVertex(vertex);
  out.extra = glow;
  return out;
}

fn layerAt(in: Varyings) -> Layer {
  var layer = mainLayer(tile_MainTex(in.uv));
  layer.emission += in.extra.rgb;
  return layer;
}
