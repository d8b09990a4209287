#import modules/arc
#import modules/guarded-math

// `depth` is the distance inside each of two edges that meet in a rounded corner.
fn roundedCoverage(depth: vec2f, radius: f32) -> f32 {
  let inside = select(min(depth.x, depth.y), radius - length(radius - depth), all(depth < vec2f(radius)));
  return saturate(inside / nonZero(fwidth(inside)));
}

fn paint(in: Varyings) -> vec4f {
  let arc = arcOf(in);
  // As the ring closes, the corners and borders of its ends shrink with the gap between them.
  let gap = (TAU - arc.span) * arc.innerRadius;
  let corner = min(arc.cornerRadius, gap);
  let endBorder = min(arc.border, gap);
  let depth = depthInArc(arc, in.uv) * vec2f(length(in.uv), 1) + vec2f(arc.border - endBorder, 0);
  let coverage = roundedCoverage(depth, corner);
  let fill = roundedCoverage(depth - vec2f(endBorder, arc.border), corner);
  if coverage <= 0 {
    discard;
  }
  return mix(arc.borderColor * _OutlineTint() * vec4f(1, 1, 1, coverage), arc.fillColor * _FillTint(), fill);
}
