// The entry points of every material. A material defines `shade`, and may replace any `#default` function.
#import modules/scene
#import modules/cross-fade
#import modules/surface-notes

override PASS: u32;
override IS_SKY: bool;
override FADES: bool = false;

// `shade` may fill this in. If it does not, the surface gets no ambient occlusion and no traced reflection.
var<private> surfaceNotes: SurfaceNotes;

// In object space, as the mesh has it.
struct Vertex {
  position: vec3f,
  normal: vec3f,
  tangent: vec4f,
  color: vec4f,
  uv: vec2f,
  uv1: vec2f,
}

// Vectors are in world space, and lose their unit length on the way to the fragment.
struct Varyings {
  // In the fragment stage, xy is the pixel.
  @builtin(position) @invariant clip: vec4f,
  // The node and the material.
  @location(0) @interpolate(flat) object: vec2u,
  @location(1) position: vec3f,
  @location(2) objectPosition: vec3f,
  @location(3) normal: vec3f,
  @location(4) tangent: vec4f,
  @location(5) color: vec4f,
  @location(6) uv: vec2f,
  @location(7) uv1: vec2f,
  // Free for the material's own use.
  @location(8) extra: vec4f,
}

fn fetchVertex(draw: Draw, index: u32) -> Vertex {
  return Vertex(
    fetchPosition(draw.geometry, index),
    fetchNormal(draw.geometry, index),
    fetchTangent(draw.geometry, index),
    fetchAttribute(draw.geometry, COLOR, index, vec4f(1)),
    fetchAttribute(draw.geometry, UV0, index, vec4f(0)).xy,
    fetchAttribute(draw.geometry, UV0 + 1, index, vec4f(0)).xy,
  );
}

// The direction behind a place in clip space. An orthographic view sees the sky through a normal lens.
fn skyDirection(place: vec2f) -> vec3f {
  let throughLens = vec3f(place * vec2f(view.size.x / view.size.y, 1) / sqrt(3.0), 1);
  let seen = select(viewPositionAt(place * vec2f(0.5, -0.5) + 0.5, 1), throughLens, view.isOrthographic != 0);
  return (view.viewToWorld * vec4f(seen, 0)).xyz;
}

fn projectVertex(vertex: Vertex) -> Varyings {
  var out: Varyings;
  out.object = vec2u(currentNode, currentMaterial);
  out.objectPosition = vertex.position;
  out.position = objectToWorld(vertex.position);
  out.clip = worldToClip(out.position);
  if IS_SKY {
    out.objectPosition = skyDirection(vertex.position.xy);
    out.position = cameraPosition() + out.objectPosition * view.far;
    out.clip = vec4f(vertex.position.xy, 0, 1);
  }
  out.normal = objectToWorldNormal(vertex.normal);
  let tangent = safeNormalize(objectToWorldVector(vertex.tangent.xyz));
  out.tangent = vec4f(tangent, vertex.tangent.w * nodes[currentNode].handedness);
  out.color = vertex.color;
  out.uv = vertex.uv;
  out.uv1 = vertex.uv1;
  return out;
}

// `index` names a vertex. In a pulled pass it just counts from 0, and `indices[draw.firstIndex + n]` are the vertices.
#default fn makeVertex(draw: Draw, index: u32) -> Varyings {
  return projectVertex(fetchVertex(draw, index));
}

// Discards the pixels that cast no shadow.
#default fn clipShadow(in: Varyings, isFront: bool) {
  _ = shade(in, isFront);
}

fn beginFragment(in: Varyings) {
  if FADES && isFadedOut(in.object.x >> FADE_SHIFT, in.clip.xy) {
    discard;
  }
  currentNode = in.object.x & BELOW_FADE;
  currentMaterial = extractBits(in.object.y, 0, MOTION_SHIFT);
}

@vertex
fn vertexMain(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Varyings {
  let draw = beginDraw(instance);
  var out = makeVertex(draw, index);
  out.object.y |= extractBits(draw.flags, DRAW_MOTION_BIT, 2) << MOTION_SHIFT;
  if FADES {
    out.object.x |= instances[instance] & ~BELOW_FADE;
  }
  return out;
}

fn colorOfFragment(in: Varyings, isFront: bool) -> vec4f {
  beginFragment(in);
  // Infinity would turn to NaN in blending and filtering.
  return min(shade(in, isFront), vec4f(MAX_HALF));
}

@fragment
fn fragmentMain(in: Varyings, @builtin(front_facing) isFront: bool) -> @location(0) vec4f {
  return colorOfFragment(in, isFront);
}

// A view attaches only the notes that its effects read.
struct NotedFragment {
  @location(0) color: vec4f,
  @location(1) ambient: vec4f,
  @location(2) identity: vec4u,
  @location(3) mirror: vec4u,
}

@fragment
fn fragmentWithNotes(in: Varyings, @builtin(front_facing) isFront: bool) -> NotedFragment {
  surfaceNotes.normal = select(-in.normal, in.normal, isFront);
  let color = colorOfFragment(in, isFront);
  let identity = packIdentity(currentNode, in.object.y >> MOTION_SHIFT, surfaceNotes.normal);
  return NotedFragment(color, vec4f(min(surfaceNotes.ambient, color.rgb), color.a), identity, packMirror(surfaceNotes));
}

@fragment
fn fragmentShadow(in: Varyings, @builtin(front_facing) isFront: bool) {
  beginFragment(in);
  clipShadow(in, isFront);
}
