#import modules/material

#default const RECTCLIP = false;
#default fn _Rect() -> vec4f { return vec4f(0); }

// `rect` holds the lowest corner and then the highest. Its edges belong to it.
fn isInRect(point: vec2f, rect: vec4f) -> bool {
  return all(vec4f(rect.xy, point) <= vec4f(point, rect.zw));
}

fn clipToRect(in: Varyings) {
  if RECTCLIP && !isInRect(in.objectPosition.xy, _Rect()) {
    discard;
  }
}
