struct Pixel {
  @builtin(position) position: vec4f,
  // From (0, 0) at the top left of the viewport.
  @location(0) uv: vec2f,
}

// One triangle that covers the viewport.
@vertex
fn fullscreenVertex(@builtin(vertex_index) index: u32) -> Pixel {
  let uv = vec2f(vec2u(index & 1, index >> 1)) * 2;
  return Pixel(vec4f(uv.x * 2 - 1, 1 - uv.y * 2, 0, 1), uv);
}
