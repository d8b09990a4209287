// Cel-shaded water: Voronoi waves with foam on their crests, over a wavering view of what lies below.
#import modules/banded
#import modules/screen
#import modules/voronoi

const FOAM_THRESHOLD = 0.9;

fn cellWave(uv: vec2f) -> f32 {
  return findCells(uv * 10 * (1 - _WaveScale()), vec2f(0), view.seconds).nearest;
}

fn makeVertex(draw: Draw, index: u32) -> Varyings {
  var vertex = fetchVertex(draw, index);
  vertex.position.y += _WaveHeight() * select(sampleLevel_VoronoiTex(vertex.uv, 0).r, cellWave(vertex.uv1), _SeparateVoronoi() == 1);
  return projectVertex(vertex);
}

fn waver(screen: vec2f) -> vec2f {
  let sway = _WaveHeight() * sin(view.seconds) * sin((1 - screen.y) * 50) / 4;
  return screen + vec2f(sin((1 - screen.x) * sway) / 10, 0);
}

// The height of the ground behind a place on the screen; 0 unless the host sets Unity's camera matrix.
fn groundHeight(screen: vec2f) -> f32 {
  return (_InverseView() * vec4f(viewPositionAt(screen, sceneEyeDepth(screen)) * vec3f(1, 1, -1), 1)).y;
}

fn foamAt(uv: vec2f, level: f32) -> f32 {
  let wave = select(sample_VoronoiTex(uv).r, cellWave(uv), _SeparateVoronoi() == 1);
  let noise = sample_NoiseTex(uv * 1.5 + view.seconds / 20).r;
  let crest = 10 * (guardedPow(1.5 * wave, 10) * _WaveHeight() - 2 * noise);
  let shore = 100 * _WaveHeight() * (15 * level - noise);
  return select(0, _WaveCrest(), max(crest, 0) + max(shore, 0) >= FOAM_THRESHOLD);
}

fn reflectionAt(in: Varyings, direction: vec3f, roughness: f32) -> vec3f {
  let screen = screenUv(in.clip);
  return select(vec3f(0), sample_ReflectionTex(vec2f(screen.x, 1 - screen.y)).rgb, _PlanarReflections() == 1);
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let below = waver(screenUv(in.clip));
  let level = groundHeight(below) + in.objectPosition.y;
  let clarity = max(guardedPow(_Transmission(), max(-level, 0)) + _Transmission() - 1, 0);
  return shadeBanded(in, _Color().rgb * mix(vec3f(1), sampleScreen(below).rgb, clarity) + foamAt(tile_MainTex(in.uv), level));
}

fn clipShadow(in: Varyings, isFront: bool) {}
