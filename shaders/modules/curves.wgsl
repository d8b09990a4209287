// Curves that stay finite where WGSL's own are undefined, for numbers that users choose.

// How far `value` has come from `start` to `end`, from 0 to 1. Where they are equal, it is a step.
fn shareBetween(start: f32, end: f32, value: f32) -> f32 {
  return select(saturate((value - start) / (end - start)), f32(value > start), start == end);
}

// `smoothstep` for edges in any order.
fn easeBetween(start: f32, end: f32, value: f32) -> f32 {
  return smoothstep(0, 1, shareBetween(start, end, value));
}

fn safePower(base: f32, exponent: f32) -> f32 {
  return pow(max(base, 1e-20), exponent);
}
