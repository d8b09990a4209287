#import modules/filter

fn recolor(color: vec3f) -> vec3f {
  return saturate((color - _Threshold()) / nonZero(_Transition()) + _Transition() / 2);
}
