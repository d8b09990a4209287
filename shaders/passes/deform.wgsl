// The last deform pass: a thread applies the summed deltas and then the bones to one vertex.
#import modules/deform-tasks
#import modules/geometry-writing
#import modules/records

@group(0) @binding(1) var<storage, read_write> geometry: array<vec4u>;

fn sumIn(row: vec4u) -> vec3f {
  return vec3f(bitcast<vec3i>(row.xyz));
}

fn boneRows(at: u32) -> mat3x4f {
  return mat3x4f(geometryRow(at), geometryRow(at + 1), geometryRow(at + 2));
}

// A vertex without weights follows the first bone, as in Unity.
fn blendBones(weights: u32, palette: u32, vertex: u32) -> mat3x4f {
  let first = geometryWord(weights + vertex);
  let end = min(geometryWord(weights + vertex + 1), first + tasks.meshes.w * 2);
  var sum = mat3x4f();
  var total = 0.0;
  for (var pair = first; pair < end; pair += 2) {
    let weight = bitcast<f32>(geometryWord(pair));
    if weight > 0 {
      sum += boneRows(palette + geometryWord(pair + 1) * 3) * weight;
      total += weight;
    }
  }
  if total == 0 {
    return boneRows(palette);
  }
  return sum * (1 / total);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(worker: Worker) {
  let task = findTask(tasks.meshes, groupIndex(worker), worker.lane);
  let index = task.item;
  if index >= task.itemCount {
    return;
  }
  let copy = task.head.y;
  let weights = task.tail.x;
  // 0 without a skin.
  let palette = task.tail.y;
  // What one step of a sum is worth, for positions and for directions. 0 while no shape is in use.
  let steps = bitcast<vec2f>(task.tail.zw);
  var vertex = loadVertex(task.head.x, index);
  var direction = vertex.tangent.xyz;

  if steps.x != 0 {
    let sum = geometry[positionRow(copy, index)];
    if sum.w == HOLDS_SUM {
      let surface = surfaceRow(copy, index);
      vertex.position += sumIn(sum) * steps.x;
      vertex.normal += sumIn(geometry[surface]) * steps.y;
      direction += sumIn(geometry[surface + 1]) * steps.y;
    }
  }
  if palette != 0 {
    let rows = blendBones(weights, palette, index);
    vertex.position = transformPoint(rows, vertex.position);
    vertex.normal = transformVector(rows, vertex.normal);
    direction = transformVector(rows, direction);
  }
  vertex.tangent = vec4f(direction, select(vertex.tangent.w, 1, bitcast<u32>(vertex.tangent.w) == HOLDS_SUM));
  storeVertex(copy, index, vertex);
}
