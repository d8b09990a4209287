#import modules/rect-clip

fn shade(in: Varyings, isFront: bool) -> vec4f {
  if RECTCLIP && !isInRect(in.uv, _ClipRect()) {
    discard;
  }
  return select(_OuterColor(), _InnerColor(), isInRect(in.uv, _Rect()));
}
