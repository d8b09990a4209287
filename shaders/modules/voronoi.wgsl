#import modules/math

// The two cell centres that lie nearest to a point.
struct Cells {
  nearest: f32,
  second: f32,
  // Two random numbers that identify the nearest.
  seed: vec2f,
}

// The usual sine hash. Its constants decide where the cells lie, so they are the official shaders'.
fn cellSeed(tile: vec2f) -> vec2f {
  return fract(sin(tile * mat2x2f(127.1, 311.7, 269.5, 183.3)) * 43758.5453);
}

// Where in its tile a centre lies, as it wanders with `phase`.
fn cellCenter(seed: vec2f, phase: f32) -> vec2f {
  return (1 + sin(seed * TAU + phase)) / 2;
}

// The pattern repeats after `period` tiles, or never along an axis where that is 0.
fn findCells(point: vec2f, period: vec2f, phase: f32) -> Cells {
  var cells = Cells(2, 2, vec2f(0));
  for (var neighbor = 0; neighbor < 9; neighbor++) {
    let tile = floor(point) + vec2f(vec2i(neighbor % 3, neighbor / 3) - 1);
    let seed = cellSeed(select(tile - floor(tile / period) * period, tile, period == vec2f(0)));
    let gap = distance(point, tile + cellCenter(seed, phase));
    cells.seed = select(cells.seed, seed, gap < cells.nearest);
    cells.second = clamp(gap, cells.nearest, cells.second);
    cells.nearest = min(cells.nearest, gap);
  }
  return cells;
}
