// What a material tells the screen-space effects about a pixel, and how that is packed into attachments.
#import modules/math

// Bits above the material in `Varyings.object`, and above the node in an identity.
const MOTION_SHIFT = 30u;
const MOVES_WITH_OBJECT = 0u;
const NEVER_MOVES = 2u;

struct SurfaceNotes {
  // The part of the colour that ambient occlusion dims.
  ambient: vec3f,
  // The colour holds `mirrorWeight * surroundings`, in which traced reflections replace the surroundings.
  mirrorWeight: vec3f,
  surroundings: vec3f,
  roughness: f32,
  // In world space.
  normal: vec3f,
}

// How much of a surface's reflection is sharp enough to be traced. The rest counts as ambient light.
fn mirrorShare(roughness: f32) -> f32 {
  return 1 - smoothstep(0.3, 0.65, roughness);
}

// Only formats of 16-bit integers can be multisampled, so each word takes two channels.
fn splitWords(words: vec2u) -> vec4u {
  return (words.xxyy >> vec4u(0, 16, 0, 16)) & vec4u(0xffff);
}

fn joinWords(halves: vec4u) -> vec2u {
  return halves.xz | (halves.yw << vec2u(16));
}

// Swaps the two halves of an octahedron that is flattened into a square.
fn foldOctahedron(point: vec2f) -> vec2f {
  return (1 - abs(point.yx)) * select(vec2f(-1), vec2f(1), point >= vec2f(0));
}

fn packIdentity(node: u32, motion: u32, normal: vec3f) -> vec4u {
  let point = normal.xy / max(dot(abs(normal), vec3f(1)), 1e-20);
  return splitWords(vec2u(node | (motion << MOTION_SHIFT), pack2x16snorm(select(point, foldOctahedron(point), normal.z < 0))));
}

fn nodeOf(identity: vec4u) -> u32 {
  return extractBits(joinWords(identity).x, 0, MOTION_SHIFT);
}

fn motionOf(identity: vec4u) -> u32 {
  return joinWords(identity).x >> MOTION_SHIFT;
}

fn normalOf(identity: vec4u) -> vec3f {
  let point = unpack2x16snorm(joinWords(identity).y);
  let height = 1 - abs(point.x) - abs(point.y);
  return normalize(vec3f(select(point, foldOctahedron(point), height < 0), height));
}

// The surroundings share an exponent. Square roots keep the weak reflections of plastics from banding.
fn packMirror(notes: SurfaceNotes) -> vec4u {
  let surroundings = sanitised(vec4f(notes.surroundings, 0)).rgb;
  let exponent = ceil(log2(max(largest(surroundings), 1e-6)));
  let weight = pack4x8unorm(vec4f(sqrt(saturate(notes.mirrorWeight)), notes.roughness));
  return splitWords(vec2u(weight, pack4x8unorm(vec4f(surroundings / exp2(exponent), (exponent + 128) / 255))));
}

fn mirrorWeightOf(mirror: vec4u) -> vec3f {
  let root = unpack4x8unorm(joinWords(mirror).x).rgb;
  return root * root;
}

fn roughnessOf(mirror: vec4u) -> f32 {
  return unpack4x8unorm(joinWords(mirror).x).a;
}

fn surroundingsOf(mirror: vec4u) -> vec3f {
  let packed = unpack4x8unorm(joinWords(mirror).y);
  return packed.rgb * exp2(round(packed.a * 255) - 128);
}
