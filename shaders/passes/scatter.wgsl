// Copies changed rows into their table, one word for each thread.
#import modules/dispatch

struct Changes {
  rowCount: u32,
  rowWords: u32,
  // For each row, its place in the table and then its words.
  rows: array<u32>,
}

@group(0) @binding(0) var<storage> changes: Changes;
@group(0) @binding(1) var<storage, read_write> table: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(thread: Thread) {
  let row = threadIndex(thread) / changes.rowWords;
  let word = threadIndex(thread) % changes.rowWords;
  if row < changes.rowCount {
    let start = row * (changes.rowWords + 1);
    table[changes.rows[start] + word] = changes.rows[start + 1 + word];
  }
}
