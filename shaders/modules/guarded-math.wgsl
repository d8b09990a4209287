// Materials may hold any number, and WGSL leaves these operations undefined at zero.

fn guardedPow(base: f32, exponent: f32) -> f32 {
  return select(min(pow(max(base, 1e-30), exponent), 1e30), f32(exponent == 0), base <= 0);
}

fn guardedPow3(base: vec3f, exponent: f32) -> vec3f {
  return vec3f(guardedPow(base.x, exponent), guardedPow(base.y, exponent), guardedPow(base.z, exponent));
}

// Dividing by the result gives a very large number where dividing by zero would give infinity.
fn nonZero(divisor: f32) -> f32 {
  return select(divisor, 1e-12, abs(divisor) < 1e-12);
}

// 0 at `low` and 1 at `high`, without clamping.
fn shareBetween(low: f32, high: f32, value: f32) -> f32 {
  return (value - low) / nonZero(high - low);
}

fn rampBetween(low: f32, high: f32, value: f32) -> f32 {
  return saturate(shareBetween(low, high, value));
}

// `smoothstep` for edges in any order.
fn easeBetween(low: f32, high: f32, value: f32) -> f32 {
  return smoothstep(0, 1, shareBetween(low, high, value));
}

// 1 below `edge`, and 0 from there on. The step is smoothed over the last pixel.
fn coverageBelow(edge: f32, value: f32) -> f32 {
  let share = saturate((edge - value) / nonZero(fwidth(value)));
  return share * share * (3 - 2 * share);
}
