#import modules/pbs-maps

// Whether the first pass only writes depth, so that the surface hides its own far parts.
#default const HAS_DEPTH_PASS = false;

fn layerAt(in: Varyings) -> Layer {
  return mainLayer(tile_MainTex(in.uv));
}

fn glowAt(in: Varyings, normal: vec3f) -> vec3f {
  return _RimColor().rgb * guardedPow(1 - saturate(dot(towardsCamera(in.position), normal)), _RimPower());
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  if HAS_DEPTH_PASS && PASS == 0 {
    return vec4f(0);
  }
  return shadeSurface(surfaceAt(in, isFront), in, isFront);
}
