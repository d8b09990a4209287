// Textured on one side of a plane and a glowing wireframe on the other. The passes draw depth, texture and glow.
#import modules/wireframe

const GLOW_PASS = 2;

fn makeVertex(draw: Draw, index: u32) -> Varyings {
  if PASS == GLOW_PASS {
    return wireVertex(draw, index);
  }
  return projectVertex(fetchVertex(draw, index));
}

// 1/2 on the plane, 1 well in front of it and 0 well behind.
fn sideOfPlane(in: Varyings, offset: f32, range: f32) -> f32 {
  return saturate(0.5 + (dot(safeNormalize(_PlaneDir().xyz), in.objectPosition) + offset) / nonZero(range));
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let fillSide = sideOfPlane(in, _FillPlaneOffset(), _FillTransitionRange());
  if PASS == GLOW_PASS {
    let wire = guardedPow(1 - sideOfPlane(in, _WirePlaneOffset(), _WireTransitionRange()), _WireTransitionExp());
    return _FillColor() * guardedPow(1 - fillSide, _FillTransitionExp()) + _LineColor() * wire * wireCoverage(in);
  }
  return sample_MainTex(tile_MainTex(in.uv)) * vec4f(1, 1, 1, guardedPow(fillSide, _FillTransitionExp()));
}
