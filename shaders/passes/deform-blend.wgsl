// The second deform pass: a thread adds one delta of a frame in use to its vertex's sum. Integers can be added
// atomically, and give the same sum in any order.
#import modules/blendshape-deltas

@group(0) @binding(1) var<storage, read_write> geometry: array<atomic<i32>>;

fn addTo(row: u32, values: u32, scale: f32) {
  let value = bitcast<vec3f>(vec3u(blendshapes[values], blendshapes[values + 1], blendshapes[values + 2]));
  let steps = vec3i(round(value * scale));
  atomicAdd(&geometry[row * 4], steps.x);
  atomicAdd(&geometry[row * 4 + 1], steps.y);
  atomicAdd(&geometry[row * 4 + 2], steps.z);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(worker: Worker) {
  let task = findTask(tasks.shapes, groupIndex(worker), worker.lane);
  if task.item >= task.itemCount {
    return;
  }
  let delta = deltaOf(task);
  var values = delta.values;
  if (delta.channels & 1) != 0 {
    addTo(delta.positionRow, values, delta.scales.x);
    values += 3;
  }
  if (delta.channels & 2) != 0 {
    addTo(delta.surfaceRow, values, delta.scales.y);
    values += 3;
  }
  if (delta.channels & 4) != 0 {
    addTo(delta.surfaceRow + 1, values, delta.scales.y);
  }
}
