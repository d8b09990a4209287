#import modules/volume

fn fogOver(length: f32) -> f32 {
  if FOG_EXP || FOG_EXP2 {
    let opticalDepth = length * _FogDensity();
    return 1 - exp(-opticalDepth * select(1, opticalDepth, FOG_EXP2));
  }
  return max(min(length, _FogEnd()) - _FogStart(), 0);
}

// From 0 at the bottom to 1 at the top. A point outside the box is first pulled straight towards its centre.
fn heightInBox(point: vec3f) -> f32 {
  let reach = 2 * abs(point);
  return 0.5 + point.y / max(max(reach.x, reach.y), max(reach.z, 1));
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  var passage = passageThroughBox(in);
  var thickness = passage.end - passage.start;
  if WORLD_SPACE {
    // The box is then only a window: the fog fills all the way from the eye to the scene.
    thickness = sceneEyeDepth(screenUv(in.clip));
    passage.start = 0;
    passage.end = thickness / length(objectToWorldVector(passage.direction));
  }
  let height = (heightInBox(pointAlong(passage, passage.start)) + heightInBox(pointAlong(passage, passage.end))) / 2;
  let graded = mix(_AccumulationColorBottom(), _AccumulationColorTop(), height);
  let amount = guardedPow(fogOver(thickness) * _AccumulationRate(), _GammaCurve());
  let color = _BaseColor() + amount * select(_AccumulationColor(), graded, COLOR_VERT_GRADIENT);
  return select(color, saturate(color), vec4(vec3(SATURATE_COLOR), SATURATE_COLOR || SATURATE_ALPHA));
}
