// What Xiexe's toon shaders read from their maps, and how they turn alpha into coverage.
#import modules/normal-maps
#import modules/guarded-math

#default const VERTEX_COLOR_ALBEDO = false;
#default const NORMAL_MAP = false;
#default const EMISSION_MAP = false;
#default const MATCAP = false;
#default const Cutout = false;
#default const AlphaBlend = false;
#default const Transparent = false;
#default const IS_DITHERED = false;
#default const IS_COVERAGE = false;
#default const IS_MASKED = false;

#default fn sample_CutoutMask(uv: vec2f) -> vec4f { return vec4f(1); }
#default fn _FadeDither() -> f32 { return 0; }
#default fn _FadeDitherDistance() -> f32 { return 0; }

const LUMA = vec3f(0.2125, 0.7154, 0.0721);
const COVERAGE_NOISE = 0.15;
const DITHER_FADE_DEPTH = 0.02;

struct Subject {
  color: vec3f,
  normal: vec3f,
  towardsEye: vec3f,
  metallic: f32,
  roughness: f32,
  thickness: vec3f,
  rampRow: f32,
  isOutline: bool,
  // The same for every light, so `shadeToon` samples it once.
  matcap: vec3f,
}

fn uvSet(in: Varyings, choice: f32) -> vec2f {
  return select(in.uv1, in.uv, choice == 0);
}

fn albedoAt(in: Varyings) -> vec4f {
  let tint = select(vec4f(1), vec4f(in.color.rgb, 1), VERTEX_COLOR_ALBEDO);
  return sample_MainTex(tile_MainTex(uvSet(in, _UVSetAlbedo()))) * _Color() * tint;
}

// Maps whose keyword is off read as white, or as black for the ramp's row.
fn subjectAt(in: Varyings, albedo: vec3f, isFlipped: bool, isOutline: bool) -> Subject {
  let bump = unpackNormal(sample_BumpMap(tile_BumpMap(uvSet(in, _UVSetNormal()))), _BumpScale());
  let normal = safeNormalize(select(in.normal, tangentFrame(in) * bump, NORMAL_MAP));
  let gloss = sample_MetallicGlossMap(tile_MetallicGlossMap(uvSet(in, _UVSetMetallic())));
  return Subject(
    mix(vec3f(dot(albedo, LUMA)), albedo, _Saturation()),
    select(normal, -normal, isFlipped),
    towardsCamera(in.position),
    _Metallic() * gloss.r,
    saturate(1 - _Glossiness() * gloss.a),
    sample_ThicknessMap(tile_ThicknessMap(uvSet(in, _UVSetThickness()))).rgb,
    sample_RampSelectionMask(in.uv).r,
    isOutline,
    vec3f(0),
  );
}

// From 1/64 to 1, by an 8 x 8 Bayer matrix.
fn fineDither(pixel: vec2f) -> f32 {
  let cell = vec2u(pixel);
  var rank = 0u;
  for (var bit = 0u; bit < 3; bit++) {
    rank = rank * 4 + extractBits(cell.x ^ cell.y, bit, 1) * 2 + extractBits(cell.x, bit, 1);
  }
  return f32(rank + 1) / 64;
}

// The alpha to write. Discards what is cut away.
fn coverageAt(in: Varyings, alpha: f32) -> f32 {
  let mask = sample_CutoutMask(in.uv).r;
  var coverage = select(1, alpha, AlphaBlend || Transparent);
  var isCut = Cutout && alpha < _Cutoff();
  if IS_DITHERED {
    let far = easeBetween(0, DITHER_FADE_DEPTH, distance(cameraPosition(), in.position) - _FadeDitherDistance());
    isCut = select(alpha, 1 - mask + far, _FadeDither() != 0) < fineDither(in.clip.xy);
  } else if IS_COVERAGE {
    let kept = saturate(mask + _Cutoff());
    coverage = select(alpha - (1 - alpha) * fineDither(in.clip.xy) * COVERAGE_NOISE, mix(1 - kept, kept, alpha), IS_MASKED);
    // WebGPU has alpha to coverage only with several samples.
    isCut = view.samples == 1 && coverage < 0.5;
  }
  if isCut {
    discard;
  }
  return coverage;
}

fn clipShadow(in: Varyings, isFront: bool) {
  let alpha = select(albedoAt(in).a, _Color().a, Transparent);
  if alpha < select(orderedDither(in.clip.xy), _Cutoff(), Cutout) {
    discard;
  }
}
