// A flat colour. The first pass draws the back of a swollen copy around it.
#import modules/material

fn makeVertex(draw: Draw, index: u32) -> Varyings {
  var vertex = fetchVertex(draw, index);
  vertex.position += vertex.normal * select(0, _OutlineWidth(), PASS == 0);
  return projectVertex(vertex);
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  return select(vec4f(_Color().rgb, 1), vec4f(_OutlineColor().rgb, 0), PASS == 0);
}
