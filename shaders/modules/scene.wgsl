#import modules/math
#import modules/view
#import modules/records
#import modules/geometry

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<storage> nodes: array<Node>;
@group(0) @binding(2) var<storage> materials: array<vec4f>;
@group(0) @binding(3) var<storage> draws: array<Draw>; // vertex only
@group(0) @binding(4) var<storage> instances: array<u32>; // vertex only
@group(0) @binding(5) var<storage> geometry: array<u32>; // vertex only
@group(0) @binding(6) var<storage> indices: array<u32>; // vertex only

// The object being drawn. Entry points set these first.
var<private> currentNode: u32;
var<private> currentMaterial: u32;

fn beginDraw(instance: u32) -> Draw {
  let draw = draws[instances[instance] & BELOW_FADE];
  currentNode = draw.node;
  currentMaterial = draw.material;
  return draw;
}

fn materialRow(row: u32) -> vec4f {
  return materials[currentMaterial + row];
}

// `flags` is the last lane of a texture's row.
fn mirrorOnce3d(at: vec3f, flags: f32) -> vec3f {
  return select(at, abs(at), (vec3u(u32(flags)) & vec3u(1, 2, 4)) != vec3u(0));
}

fn mirrorOnce2d(at: vec2f, flags: f32) -> vec2f {
  return mirrorOnce3d(vec3f(at, 0), flags).xy;
}

fn objectToWorld(point: vec3f) -> vec3f {
  return transformPoint(nodes[currentNode].rows, point);
}

fn objectToWorldVector(direction: vec3f) -> vec3f {
  return transformVector(nodes[currentNode].rows, direction);
}

fn objectToWorldNormal(normal: vec3f) -> vec3f {
  let node = nodes[currentNode];
  return safeNormalize(normal * cofactors(node.rows)) * node.handedness;
}

fn worldToObjectVector(direction: vec3f) -> vec3f {
  let rows = nodes[currentNode].rows;
  let columns = cofactors(rows);
  return columns * direction / dot(rows[0].xyz, columns[0]);
}

fn worldToObject(point: vec3f) -> vec3f {
  return worldToObjectVector(point - objectToWorld(vec3f(0)));
}

fn worldToClip(point: vec3f) -> vec4f {
  return view.viewProjection * vec4f(point, 1);
}
