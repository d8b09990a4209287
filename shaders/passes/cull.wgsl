// Lists each draw that the view sees among the instances of its batch.
#import modules/detail-levels
#import modules/dispatch
#import modules/records
#import modules/view

// Those of an indexed draw, then those of a pulled one.
struct DrawArguments {
  indexCount: u32,
  instanceCount: atomic<u32>,
  firstIndex: u32,
  baseVertex: u32,
  firstInstance: u32,
  pulledVertexCount: u32,
  pulledInstanceCount: atomic<u32>,
  pulledFirstVertex: u32,
  pulledFirstInstance: u32,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<storage> nodes: array<Node>;
@group(0) @binding(2) var<storage> draws: array<Draw>;
@group(0) @binding(3) var<storage, read_write> drawArguments: array<DrawArguments>;
@group(0) @binding(4) var<storage, read_write> instances: array<u32>;

fn isInFrustum(draw: Draw) -> bool {
  let rows = nodes[draw.node].rows;
  let center = vec4f(transformPoint(rows, draw.center), 1);
  for (var side = 0; side < 6; side++) {
    let plane = view.planes[side];
    if dot(plane, center) < -dot(abs((rows * plane.xyz).xyz), draw.extents) {
      return false;
    }
  }
  return true;
}

fn isVisible(draw: Draw) -> bool {
  if (draw.flags & view.requiredFlags) != view.requiredFlags {
    return false;
  }
  if (draw.flags & DRAW_IS_SKY) != 0 {
    return (view.layerMask & SKY_LAYER) != 0;
  }
  return (view.layerMask & nodes[draw.layerNode].layer) != 0 && isInFrustum(draw);
}

// A last word on the draws that pass every other test.
#default fn isWanted(draw: Draw) -> bool {
  return true;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(thread: Thread) {
  let row = threadIndex(thread);
  if row >= arrayLength(&draws) || !isVisible(draws[row]) {
    return;
  }
  let fade = fadeOfLevel(draws[row].detailLevel);
  if fade == HIDDEN_LEVEL || !isWanted(draws[row]) {
    return;
  }
  let batch = &drawArguments[draws[row].batch];
  instances[batch.firstInstance + atomicAdd(&batch.instanceCount, 1)] = row | (fade << FADE_SHIFT);
  atomicAdd(&batch.pulledInstanceCount, 1);
}
