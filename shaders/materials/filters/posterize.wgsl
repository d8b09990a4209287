#import modules/filter

fn recolor(color: vec3f) -> vec3f {
  return round(color * _Levels()) / nonZero(_Levels());
}
