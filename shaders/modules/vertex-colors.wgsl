#import modules/color

#default const _VERTEXCOLORS = false;
#default const _VERTEX_SRGB_COLOR = false;
#default const _VERTEX_HDRSRGB_COLOR = false;
#default const _VERTEX_HDRSRGBALPHA_COLOR = false;

// The linear factor of a vertex colour, whose profile the keywords name. White if they leave vertex colours off.
fn vertexTint(color: vec4f) -> vec4f {
  const isHdr = _VERTEX_HDRSRGB_COLOR || _VERTEX_HDRSRGBALPHA_COLOR;
  if !_VERTEXCOLORS {
    return vec4f(1);
  }
  if !_VERTEX_SRGB_COLOR && !isHdr {
    return color;
  }
  let bright = select(color.rgb, sign(color.rgb) * pow(abs(color.rgb), vec3f(1 / 1.5)), isHdr);
  let alpha = select(color.a, pow(max(color.a, 0), 1 / 2.2), _VERTEX_HDRSRGBALPHA_COLOR);
  return vec4f(select(bright, srgbToLinear(color.rgb), abs(color.rgb) < vec3f(1)), alpha);
}
