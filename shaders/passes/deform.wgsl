// Applies blendshapes and then bones, for all changed meshes at once, one vertex for each thread.
#import modules/dispatch
#import modules/records
#import modules/geometry

// Every record is one row of four words, so that it takes one load.
struct Job {
  firstThread: u32,
  // There are its source, target and weights; then a row for each shape, and three matrix rows for each bone.
  row: u32,
  shapeCount: u32,
  boneCount: u32,
}

struct List {
  // The row of the first `Job`.
  directory: u32,
  jobCount: u32,
  threadCount: u32,
  maxBones: u32,
  rows: array<vec4u>,
}

// A shape's channels lie above its vertex count.
const CHANNELS_SHIFT = 28u;
const VERTEX_WORDS = 10;

@group(0) @binding(0) var<storage> jobs: List;
@group(0) @binding(1) var<storage, read_write> geometry: array<u32>;

fn findJob(thread: u32) -> Job {
  var low = jobs.directory;
  var high = low + jobs.jobCount;
  while high - low > 1 {
    let middle = (low + high) / 2;
    if jobs.rows[middle].x <= thread {
      low = middle;
    } else {
      high = middle;
    }
  }
  let row = jobs.rows[low];
  return Job(row.x, row.y, row.z, row.w);
}

// Adds to position, normal and tangent. A shape is its start, first vertex, vertex count and factor.
fn addShape(frame: ptr<function, mat3x3f>, shape: vec4u, vertex: u32) {
  let count = extractBits(shape.z, 0, CHANNELS_SHIFT);
  // This wraps around for the vertices before the first.
  let offset = vertex - shape.y;
  if offset >= count {
    return;
  }
  let hasChannel = (vec3u(shape.z >> CHANNELS_SHIFT) & vec3u(1, 2, 4)) != vec3u(0);
  let factor = bitcast<f32>(shape.w);
  var at = shape.x + offset * 3;
  if hasChannel.x {
    (*frame)[0] += geometryFloat3(at) * factor;
    at += count * 3;
  }
  if hasChannel.y {
    (*frame)[1] += geometryFloat3(at) * factor;
    at += count * 3;
  }
  if hasChannel.z {
    (*frame)[2] += geometryFloat3(at) * factor;
  }
}

// A vertex without weights follows the first bone, as in Unity.
fn blendBones(weights: u32, palette: u32, vertex: u32) -> mat3x4f {
  let first = geometry[weights + vertex];
  let end = min(geometry[weights + vertex + 1], first + jobs.maxBones * 2);
  var sum = mat3x4f();
  var total = 0.0;
  for (var pair = first; pair < end; pair += 2) {
    let weight = bitcast<f32>(geometry[pair]);
    if weight > 0 {
      sum += boneRows(palette + geometry[pair + 1] * 3) * weight;
      total += weight;
    }
  }
  if total == 0 {
    return boneRows(palette);
  }
  return sum * (1 / total);
}

fn boneRows(at: u32) -> mat3x4f {
  return mat3x4f(bitcast<vec4f>(jobs.rows[at]), bitcast<vec4f>(jobs.rows[at + 1]), bitcast<vec4f>(jobs.rows[at + 2]));
}

fn storeFloat3(at: u32, value: vec3f) {
  geometry[at] = bitcast<u32>(value.x);
  geometry[at + 1] = bitcast<u32>(value.y);
  geometry[at + 2] = bitcast<u32>(value.z);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(thread: Thread) {
  if threadIndex(thread) >= jobs.threadCount {
    return;
  }
  let job = findJob(threadIndex(thread));
  let vertex = threadIndex(thread) - job.firstThread;
  let places = jobs.rows[job.row];
  let tangent = fetchTangent(places.x, vertex);
  var frame = mat3x3f(fetchPosition(places.x, vertex), fetchNormal(places.x, vertex), tangent.xyz);

  let palette = job.row + 1 + job.shapeCount;
  for (var shape = job.row + 1; shape < palette; shape++) {
    addShape(&frame, jobs.rows[shape], vertex);
  }
  if job.boneCount > 0 {
    let rows = blendBones(places.z, palette, vertex);
    frame = mat3x3f(transformPoint(rows, frame[0]), transformVector(rows, frame[1]), transformVector(rows, frame[2]));
  }

  let at = places.y + vertex * VERTEX_WORDS;
  storeFloat3(at, frame[0]);
  storeFloat3(at + 3, frame[1]);
  storeFloat3(at + 6, frame[2]);
  geometry[at + 9] = bitcast<u32>(tangent.w);
}
