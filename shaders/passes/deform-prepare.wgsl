// The first deform pass: builds each skeleton's palette from the nodes, and clears the sums that deltas will add to.
#import modules/blendshape-deltas
#import modules/geometry
#import modules/records

@group(0) @binding(1) var<storage, read_write> geometry: array<vec4u>;
@group(0) @binding(3) var<storage> nodes: array<Node>;

// Applies `second` after `first`.
fn concatenate(first: mat3x4f, second: mat3x4f) -> mat3x4f {
  return mat4x4f(first[0], first[1], first[2], vec4f(0, 0, 0, 1)) * second;
}

// The translations are subtracted first, which keeps their precision far from the origin.
fn relativeTo(root: mat3x4f, rows: mat3x4f) -> mat3x4f {
  let columns = cofactors(root);
  let volume = dot(root[0].xyz, columns[0]);
  if volume == 0 {
    return rows;
  }
  let shifted = rows - mat3x4f(vec4f(0, 0, 0, root[0].w), vec4f(0, 0, 0, root[1].w), vec4f(0, 0, 0, root[2].w));
  return shifted * transpose(columns * (1 / volume));
}

fn poseBone(task: Task) {
  let bindPose = task.head.x + task.item * 3;
  let palette = task.head.y + task.item * 3;
  let bone = geometryWord(task.tail.x + task.item);
  // The vertices of a missing bone stay where the mesh has them, at the renderer's node.
  var rows = relativeTo(nodes[task.tail.y].rows, nodes[select(bone, task.tail.z, bone == 0)].rows);
  if bone != 0 {
    rows = concatenate(mat3x4f(geometryRow(bindPose), geometryRow(bindPose + 1), geometryRow(bindPose + 2)), rows);
  }
  geometry[palette] = bitcast<vec4u>(rows[0]);
  geometry[palette + 1] = bitcast<vec4u>(rows[1]);
  geometry[palette + 2] = bitcast<vec4u>(rows[2]);
}

fn clearSum(delta: Delta) {
  geometry[delta.positionRow] = vec4u(0, 0, 0, HOLDS_SUM);
  geometry[delta.surfaceRow] = vec4u(0);
  geometry[delta.surfaceRow + 1] = vec4u(0);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(worker: Worker) {
  let group = groupIndex(worker);
  if group < tasks.skeletons.z {
    let task = findTask(tasks.skeletons, group, worker.lane);
    if task.item < task.itemCount {
      poseBone(task);
    }
  } else if group - tasks.skeletons.z < tasks.shapes.z {
    let task = findTask(tasks.shapes, group - tasks.skeletons.z, worker.lane);
    if task.item < task.itemCount {
      clearSum(deltaOf(task));
    }
  }
}
