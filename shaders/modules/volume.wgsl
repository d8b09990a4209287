// For materials that draw the back faces of a unit box, and fill it.
#import modules/guarded-math
#import modules/screen
#import modules/material

// The part of a pixel's ray that lies in the box and in front of the scene. In object space.
struct Passage {
  eye: vec3f,
  direction: vec3f,
  // Distances from the eye.
  start: f32,
  end: f32,
}

// Discards the pixel if the scene hides the box.
fn passageThroughBox(in: Varyings) -> Passage {
  let depth = eyeDepthOf(in.position);
  let onViewPlane = in.position - view.viewToWorld[2].xyz * depth;
  let eye = worldToObject(select(cameraPosition(), onViewPlane, view.isOrthographic != 0));
  let direction = safeNormalize(in.objectPosition - eye);
  let slope = vec3f(nonZero(direction.x), nonZero(direction.y), nonZero(direction.z));
  let toNearFaces = (-0.5 * sign(slope) - eye) / slope;
  let back = distance(eye, in.objectPosition);
  let start = clamp(max(toNearFaces.x, max(toNearFaces.y, toNearFaces.z)), 0, back);
  let end = back * min(sceneEyeDepth(screenUv(in.clip)) / depth, 1);
  if end < start {
    discard;
  }
  return Passage(eye, direction, start, end);
}

fn pointAlong(passage: Passage, length: f32) -> vec3f {
  return passage.eye + passage.direction * length;
}
