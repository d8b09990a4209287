#import modules/filter

fn recolor(color: vec3f) -> vec3f {
  return guardedPow3(color, _Gamma());
}
