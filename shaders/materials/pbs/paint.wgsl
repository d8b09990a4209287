// A brush stroke along V, which frays towards its sides where the paint runs thin.
#import modules/pbs-layer

const IS_BLENDED = true;

// Each channel of the map slides along the stroke in its own way, which hides the repeats.
fn paintAt(uv: vec2f) -> f32 {
  let along = _PaintTexOffsets() + _PaintTexShifts() * uv.x + _PaintTexScales() * uv.y;
  var sum = 0.0;
  for (var channel = 0; channel < 4; channel++) {
    sum += sample_PaintTex(vec2f(uv.x, along[channel]))[channel];
  }
  return guardedPow(sum / 4 * _PaintGain() + _PaintBias(), _Pow());
}

fn layerAt(in: Varyings) -> Layer {
  let uv = tile_MainTex(in.uv);
  let color = _Color() * sample_MainTex(uv);
  let pressure = color.a * rampBetween(0, _SideFadeSize(), 0.5 - abs(uv.x - 0.5));
  let cover = saturate((pressure + paintAt(tile_PaintTex(in.uv)) - 1) * _OutputScale());
  return Layer(vec4f(color.rgb, cover), metallicGloss(_Metallic(), _Glossiness()), FLAT, vec3f(0), 1);
}
