// An arc with square corners and hard edges.
#import modules/arc

fn paint(in: Varyings) -> vec4f {
  let arc = arcOf(in);
  let borderAngle = arc.border / max(length(in.uv), 1e-12);
  // The borders of the ends slide out of sight as the ring closes.
  let depth = depthInArc(arc, in.uv) + vec2f(max(arc.span + borderAngle - TAU, 0), 0);
  let color = select(arc.fillColor, arc.borderColor, any(depth < vec2f(borderAngle, arc.border)));
  return select(vec4f(0), color, all(depth > vec2f(0)));
}
