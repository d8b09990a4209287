// One pass of a stable radix sort, over eight bits of the keys: `count`, then `scan`, then `scatter`.
// A workgroup has one thread for each value of those bits, and takes one tile of the keys.
const DIGITS = 256u;
const ROUNDS = 8u;
const TILE = DIGITS * ROUNDS;
const MASK_WORDS = DIGITS / 32;

struct Sorting {
  keyCount: u32,
  tileCount: u32,
  shift: u32,
}

struct Lane {
  @builtin(local_invocation_index) index: u32,
  @builtin(workgroup_id) tile: vec3u,
}

@group(0) @binding(0) var<uniform> sorting: Sorting;
@group(0) @binding(1) var<storage> keys: array<u32>;
@group(0) @binding(2) var<storage> order: array<u32>;
@group(0) @binding(3) var<storage, read_write> sortedKeys: array<u32>;
@group(0) @binding(4) var<storage, read_write> sortedOrder: array<u32>;
// A row of digits for each tile, and one more for where each digit starts.
@group(0) @binding(5) var<storage, read_write> counts: array<u32>;

var<workgroup> tally: array<atomic<u32>, DIGITS>;
// For each digit, a bit for each thread that holds it in this round.
var<workgroup> holders: array<array<atomic<u32>, MASK_WORDS>, DIGITS>;

fn digitOf(key: u32) -> u32 {
  return (key >> sorting.shift) % DIGITS;
}

@compute @workgroup_size(DIGITS)
fn count(lane: Lane) {
  let end = min((lane.tile.x + 1) * TILE, sorting.keyCount);
  for (var at = lane.tile.x * TILE + lane.index; at < end; at += DIGITS) {
    atomicAdd(&tally[digitOf(keys[at])], 1);
  }
  workgroupBarrier();
  counts[lane.tile.x * DIGITS + lane.index] = atomicLoad(&tally[lane.index]);
}

// One workgroup turns each count into the sum of those in earlier tiles.
@compute @workgroup_size(DIGITS)
fn scan(lane: Lane) {
  var sum = 0u;
  for (var at = lane.index; at < sorting.tileCount * DIGITS; at += DIGITS) {
    let own = counts[at];
    counts[at] = sum;
    sum += own;
  }
  atomicStore(&tally[lane.index], sum);
  workgroupBarrier();
  var start = 0u;
  for (var digit = 0u; digit < lane.index; digit++) {
    start += atomicLoad(&tally[digit]);
  }
  counts[sorting.tileCount * DIGITS + lane.index] = start;
}

@compute @workgroup_size(DIGITS)
fn scatter(lane: Lane) {
  let start = counts[sorting.tileCount * DIGITS + lane.index] + counts[lane.tile.x * DIGITS + lane.index];
  atomicStore(&tally[lane.index], start);
  let ownWord = lane.index / 32;
  let ownBit = 1u << (lane.index % 32);
  for (var round = 0u; round < ROUNDS; round++) {
    let at = lane.tile.x * TILE + round * DIGITS + lane.index;
    let key = keys[at];
    let digit = digitOf(key);
    if at < sorting.keyCount {
      atomicOr(&holders[digit][ownWord], ownBit);
    }
    workgroupBarrier();
    if at < sorting.keyCount {
      var place = atomicLoad(&tally[digit]) + countOneBits(atomicLoad(&holders[digit][ownWord]) & (ownBit - 1));
      for (var word = 0u; word < ownWord; word++) {
        place += countOneBits(atomicLoad(&holders[digit][word]));
      }
      sortedKeys[place] = key;
      sortedOrder[place] = select(order[at], at, sorting.shift == 0);
    }
    workgroupBarrier();
    if at < sorting.keyCount {
      atomicAdd(&tally[digit], 1);
      atomicStore(&holders[digit][ownWord], 0);
    }
    workgroupBarrier();
  }
}
