#import modules/filter

fn recolor(color: vec3f) -> vec3f {
  let grey = dot(color, vec3f(_RatioR(), _RatioG(), _RatioB()));
  return mix(color, select(vec3f(grey), sampleLevel_Gradient(vec2f(grey, 0), 0).rgb, GRADIENT), _Lerp());
}
