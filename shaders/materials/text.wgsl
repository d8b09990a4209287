// Glyphs from a bitmap or a distance field. A vertex's normal holds its own dilation and outline.
#import modules/canvas

const LEAST_ALPHA = 0.001;

fn median(values: vec3f) -> f32 {
  return clamp(values.z, min(values.x, values.y), max(values.x, values.y));
}

fn paint(in: Varyings) -> vec4f {
  let texel = sample_FontAtlas(in.uv);
  if RASTER {
    if texel.a * in.color.a < LEAST_ALPHA {
      discard;
    }
    return texel * in.color;
  }
  let pixelsPerRange = _Range().xy / max(fwidth(in.uv), vec2f(1e-12));
  let steepness = mix(max((pixelsPerRange.x + pixelsPerRange.y) / 2, 1), 1, _FaceSoftness());
  let inside = select(texel.a, median(texel.rgb), MSDF) - 0.5 + _FaceDilate() + in.normal.x;
  let coverage = saturate(0.5 + inside * steepness);
  if max(coverage, _BackgroundColor().a) < LEAST_ALPHA {
    discard;
  }
  var ink = _TintColor() * in.color;
  if OUTLINE {
    let fill = saturate(0.5 + (inside - _OutlineSize() - in.normal.y) * steepness);
    ink = mix(vec4f(_OutlineColor().rgb, _OutlineColor().a * in.color.a), ink, fill);
  }
  return mix(_BackgroundColor() * in.color, ink, coverage);
}
