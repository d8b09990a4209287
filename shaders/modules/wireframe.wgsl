// For pulled passes that draw the edges of triangles.
#import modules/guarded-math
#import modules/material

#default const _SCREENSPACE = false;

// In halves of a pixel, or in world space.
fn measuredCorner(draw: Draw, index: u32) -> vec3f {
  let position = objectToWorld(fetchPosition(draw.geometry, indices[draw.firstIndex + index]));
  let clip = worldToClip(position);
  return select(position, vec3f(view.size * clip.xy / nonZero(clip.w), 0), _SCREENSPACE);
}

// Divided by the length of an edge, this gives the height above it, in the unit of `_Thickness`.
fn areaMeasure(first: vec3f, second: vec3f) -> f32 {
  if _SCREENSPACE {
    return length(cross(first, second));
  }
  // The official shader leaves the second edge's length out of the cosine. Past a metre, that would give NaN.
  let cosine = dot(safeNormalize(first), second) / max(length(second), 1);
  return 0.5 * length(first) * length(second) * sqrt(saturate(1 - cosine * cosine));
}

// Once interpolated, `extra` holds the distance to each edge.
fn wireVertex(draw: Draw, index: u32) -> Varyings {
  let corner = index % 3;
  let a = measuredCorner(draw, index - corner);
  let b = measuredCorner(draw, index - corner + 1);
  let c = measuredCorner(draw, index - corner + 2);
  let opposites = vec3f(distance(b, c), distance(a, c), distance(a, b));
  var out = projectVertex(fetchVertex(draw, indices[draw.firstIndex + index]));
  out.extra[corner] = areaMeasure(c - b, c - a) / nonZero(opposites[corner]);
  return out;
}

fn wireCoverage(in: Varyings) -> f32 {
  return coverageBelow(_Thickness(), min(in.extra.x, min(in.extra.y, in.extra.z)));
}
