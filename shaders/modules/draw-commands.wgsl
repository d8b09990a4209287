// Writes WebGPU's indirect commands for the batches that culling has counted.
#import modules/batches

const INDEXED_WORDS = 5u;
const PULLED_WORDS = 4u;

@group(0) @binding(33) var<storage, read_write> commands: array<u32>;

// Returns a batch's instance count, and clears its tally for the next view.
fn takeTally(slot: u32, batch: u32) -> u32 {
  let tally = &tallies[tallyIndex(slot, batch)];
  let instanceCount = atomicLoad(&tally.instanceCount);
  atomicStore(&tally.instanceCount, 0);
  atomicStore(&tally.nearness, 0);
  return instanceCount;
}

fn writeIndexedCommand(at: u32, slot: u32, batch: u32, instanceCount: u32) {
  commands[at] = batches[batch].indexCount;
  commands[at + 1] = instanceCount;
  commands[at + 2] = batches[batch].firstIndex;
  commands[at + 3] = 0;
  commands[at + 4] = firstInstanceOf(slot, batch);
}

// For a pass that has no index buffer, and fetches its own vertices.
fn writePulledCommand(at: u32, slot: u32, batch: u32, instanceCount: u32) {
  commands[at] = batches[batch].indexCount * batches[batch].verticesPerIndex;
  commands[at + 1] = instanceCount;
  commands[at + 2] = 0;
  commands[at + 3] = firstInstanceOf(slot, batch);
}
