// Lists each draw among the instances of its batch, for each of the views that see it.
#import modules/batches
#import modules/detail-levels
#import modules/dispatch
#import modules/records
#import modules/view

struct ViewSlot {
  @size(512) view: View,
}

// The first of `views`.
@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<uniform> views: array<ViewSlot, 32>;
@group(0) @binding(2) var<storage> nodes: array<Node>;
@group(0) @binding(3) var<storage> draws: array<Draw>;
@group(0) @binding(4) var<storage, read_write> instances: array<vec4u>;

fn isInFrustum(draw: Draw, slot: u32) -> bool {
  let rows = nodes[draw.node].rows;
  let center = vec4f(transformPoint(rows, draw.center), 1);
  for (var side = 0; side < 6; side++) {
    let plane = views[slot].view.planes[side];
    if dot(plane, center) < -dot(abs((rows * plane.xyz).xyz), draw.extents) {
      return false;
    }
  }
  return true;
}

fn isVisible(draw: Draw, slot: u32) -> bool {
  let seer = &views[slot].view;
  if (draw.flags & seer.testedFlags) != seer.requiredFlags {
    return false;
  }
  if (draw.flags & DRAW_IS_SKY) != 0 {
    return (seer.layerMask & SKY_LAYER) != 0;
  }
  return (seer.layerMask & nodes[draw.layerNode].layer) != 0 && isInFrustum(draw, slot);
}

// With perspective, bands double in depth every second step from 1 m on. Without, they share the view's depth evenly.
fn depthBandOf(draw: Draw, slot: u32) -> u32 {
  let seer = &views[slot].view;
  let offset = transformPoint(nodes[draw.node].rows, draw.center) - seer.viewToWorld[3].xyz;
  let share = (dot(offset, seer.viewToWorld[2].xyz) - seer.near) / (seer.far - seer.near);
  let band = select(log2(max(dot(offset, offset), 1)), share * f32(DEPTH_BANDS), seer.isOrthographic != 0);
  return min(u32(max(band, 0)), DEPTH_BANDS - 1);
}

// A last word on the draws that pass every other test.
#default fn isWanted(draw: Draw) -> bool {
  return true;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(thread: Thread) {
  let row = threadIndex(thread);
  if row >= arrayLength(&draws) {
    return;
  }
  let draw = draws[row];
  let fade = fadeOfLevel(draw.detailLevel);
  if fade == HIDDEN_LEVEL {
    return;
  }
  for (var slot = 0u; slot < culling.viewCount; slot++) {
    if isVisible(draw, slot) && isWanted(draw) {
      let tally = &tallies[tallyIndex(slot, draw.batch)];
      instances[firstInstanceOf(slot, draw.batch) + atomicAdd(&tally.instanceCount, 1)] = instanceOf(draw, row, fade);
      atomicMax(&tally.nearness, DEPTH_BANDS - 1 - depthBandOf(draw, slot));
    }
  }
}
