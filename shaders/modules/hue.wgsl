#import modules/guarded-math

// The hue runs from -1/6 (magenta) through 0 (red) to 5/6.
fn toHsv(color: vec3f) -> vec3f {
  let value = max(color.r, max(color.g, color.b));
  let chroma = value - min(color.r, min(color.g, color.b));
  let sixths = (color.gbr - color.brg) / nonZero(chroma) + vec3f(0, 2, 4);
  let hue = select(select(sixths.b, sixths.g, value == color.g), sixths.r, value == color.r) / 6;
  return vec3f(hue, chroma / nonZero(value), value);
}

fn fromHsv(hsv: vec3f) -> vec3f {
  let pure = saturate(abs(fract(hsv.x + vec3f(3, 2, 1) / 3) * 6 - 3) - 1);
  return hsv.z * mix(vec3f(1), pure, hsv.y);
}
