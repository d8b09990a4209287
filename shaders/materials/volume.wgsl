// Marches through a 3D texture, adding up its light or stopping at the first bright place.
#import modules/volume

const MAX_STEPS = 1024;
const SLICE_COUNT = u32(SLICE1) + 2 * u32(SLICE2) + 3 * u32(SLICE3) + 4 * u32(SLICE4);
const HIGHLIGHT_COUNT = u32(HIGHLIGHT1) + 2 * u32(HIGHLIGHT2) + 3 * u32(HIGHLIGHT3) + 4 * u32(HIGHLIGHT4);

fn lightAt(point: vec3f) -> vec3f {
  let texel = sampleLevel_Volume(point + 0.5, 0);
  let level = (select(texel.rgb, texel.aaa, ALPHA_CHANNEL) - _LowClip()) / nonZero(_HighClip() - _LowClip());
  var light = guardedPow3(select(level, vec3f(0), level > vec3f(1)), _Exp());
  for (var plane = 0u; plane < SLICE_COUNT; plane++) {
    light *= step(-_SlicerOffset(plane), dot(point, _SlicerNormal(plane).xyz));
  }
  for (var plane = 0u; plane < HIGHLIGHT_COUNT; plane++) {
    let height = dot(point, _HighlightNormal(plane).xyz) + _HighlightOffset(plane);
    light *= select(vec3f(1), _HighlightColor(plane).rgb, abs(height) < _HighlightRange(plane));
  }
  return light;
}

// A step counts for more along the longer sides of the box.
fn stepWeight(direction: vec3f) -> f32 {
  let axes = transpose(nodes[currentNode].rows);
  return _StepSize() * length(direction * safeNormalize(vec3f(length(axes[0]), length(axes[1]), length(axes[2]))));
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let passage = passageThroughBox(in);
  let stepCount = min(ceil((passage.end - passage.start) / nonZero(_StepSize())), MAX_STEPS);
  let gain = _Gain() * select(stepWeight(passage.direction), 1, HIT_THRESHOLD);
  var total = vec3f(0);
  for (var taken = 0.0; taken < stepCount; taken += 1) {
    let light = gain * lightAt(pointAlong(passage, passage.start + taken * _StepSize()));
    if HIT_THRESHOLD && average(light) >= _HitThreshold() {
      return vec4f(light, 1);
    }
    total += light;
    if ADDITIVE_CUTOFF && average(total) > _AccumulationCutoff() {
      break;
    }
  }
  if HIT_THRESHOLD {
    discard;
  }
  return vec4f(total / select(1, nonZero(min(_AccumulationCutoff(), 1)), ADDITIVE_CUTOFF), 1);
}
