// Applies blendshapes and then bones, for all changed meshes at once, one vertex for each thread.
#import modules/dispatch
#import modules/records
#import modules/geometry

// The list starts with these words. The directory holds where each job starts.
const DIRECTORY = 0;
const JOB_COUNT = 1;
const THREAD_COUNT = 2;
const MAX_BONES = 3;

// A job is these words, then its shapes, then three matrix rows for each bone.
const FIRST_THREAD = 0;
const SOURCE = 1;
const TARGET = 2;
const WEIGHTS = 3;
const SHAPE_COUNT = 4;
const BONE_COUNT = 5;
const JOB_WORDS = 6;
const SHAPE_WORDS = 5;
const BONE_WORDS = 12;
const VERTEX_WORDS = 10;

@group(0) @binding(0) var<storage> jobs: array<u32>;
@group(0) @binding(1) var<storage, read_write> geometry: array<u32>;

fn findJob(thread: u32) -> u32 {
  var low = 0u;
  var high = jobs[JOB_COUNT];
  while high - low > 1 {
    let middle = (low + high) / 2;
    if jobs[jobs[jobs[DIRECTORY] + middle] + FIRST_THREAD] <= thread {
      low = middle;
    } else {
      high = middle;
    }
  }
  return jobs[jobs[DIRECTORY] + low];
}

fn jobFloat4(at: u32) -> vec4f {
  return bitcast<vec4f>(vec4u(jobs[at], jobs[at + 1], jobs[at + 2], jobs[at + 3]));
}

// The change of position, normal and tangent. A shape is its start, first vertex, vertex count, channels and factor.
fn shapeDeltas(shape: u32, vertex: u32) -> mat3x3f {
  var deltas = mat3x3f();
  let count = jobs[shape + 2];
  // This wraps around for the vertices before the first.
  let offset = vertex - jobs[shape + 1];
  if offset < count {
    var at = jobs[shape] + offset * 3;
    for (var channel = 0u; channel < 3; channel++) {
      if (jobs[shape + 3] & (1u << channel)) != 0 {
        deltas[channel] = geometryFloat3(at) * bitcast<f32>(jobs[shape + 4]);
        at += count * 3;
      }
    }
  }
  return deltas;
}

// A vertex without weights follows the first bone, as in Unity.
fn blendBones(weights: u32, palette: u32, vertex: u32) -> mat3x4f {
  let first = geometry[weights + vertex];
  let end = min(geometry[weights + vertex + 1], first + jobs[MAX_BONES] * 2);
  var sum = mat3x4f();
  var total = 0.0;
  for (var pair = first; pair < end; pair += 2) {
    let weight = bitcast<f32>(geometry[pair]);
    if weight > 0 {
      sum += boneRows(palette + geometry[pair + 1] * BONE_WORDS) * weight;
      total += weight;
    }
  }
  if total == 0 {
    return boneRows(palette);
  }
  return sum * (1 / total);
}

fn boneRows(at: u32) -> mat3x4f {
  return mat3x4f(jobFloat4(at), jobFloat4(at + 4), jobFloat4(at + 8));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(thread: Thread) {
  if threadIndex(thread) >= jobs[THREAD_COUNT] {
    return;
  }
  let job = findJob(threadIndex(thread));
  let vertex = threadIndex(thread) - jobs[job + FIRST_THREAD];
  let source = jobs[job + SOURCE];
  let tangent = fetchTangent(source, vertex);
  var frame = mat3x3f(fetchPosition(source, vertex), fetchNormal(source, vertex), tangent.xyz);

  let palette = job + JOB_WORDS + jobs[job + SHAPE_COUNT] * SHAPE_WORDS;
  for (var shape = job + JOB_WORDS; shape < palette; shape += SHAPE_WORDS) {
    frame += shapeDeltas(shape, vertex);
  }
  if jobs[job + BONE_COUNT] > 0 {
    let rows = blendBones(jobs[job + WEIGHTS], palette, vertex);
    frame = mat3x3f(transformPoint(rows, frame[0]), transformVector(rows, frame[1]), transformVector(rows, frame[2]));
  }

  let at = jobs[job + TARGET] + vertex * VERTEX_WORDS;
  for (var word = 0u; word < 9; word++) {
    geometry[at + word] = bitcast<u32>(frame[word / 3][word % 3]);
  }
  geometry[at + 9] = bitcast<u32>(tangent.w);
}
