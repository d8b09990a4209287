#import modules/material

// Triangles without area reach no pixel.
fn makeVertex(draw: Draw, index: u32) -> Varyings {
  return Varyings();
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  return vec4f(0);
}
