// Draws the first two edges of each triangle, as the official line strip does, each as a quad one pixel wide.
#import modules/xiexe

// Which end of its edge a corner lies at, and on which side.
const CORNERS = array(vec2i(0, -1), vec2i(0, 1), vec2i(1, 1), vec2i(0, -1), vec2i(1, 1), vec2i(1, -1));

fn makeVertex(draw: Draw, index: u32) -> Varyings {
  let edge = index / 6;
  let first = draw.firstIndex + edge / 2 * 3 + edge % 2;
  let corner = CORNERS[index % 6];
  let start = worldToClip(objectToWorld(fetchPosition(draw.geometry, indices[first])));
  let end = worldToClip(objectToWorld(fetchPosition(draw.geometry, indices[first + 1])));
  // Not divided by W, so that it holds for an end behind the viewer too.
  let along = safeNormalize(vec3f((end.xy * start.w - start.xy * end.w) * view.size, 0));
  var out = projectVertex(fetchVertex(draw, indices[first + u32(corner.x)]));
  out.clip += vec4f(vec2f(-along.y, along.x) * f32(corner.y) * out.clip.w / view.size, 0, 0);
  return out;
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  return shadeToon(in, false, false);
}
