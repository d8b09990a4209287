#import modules/filter

fn recolor(color: vec3f) -> vec3f {
  return mix(color, 1 - color, _Lerp());
}
