#import modules/filter
#import modules/hue

fn recolor(color: vec3f) -> vec3f {
  let hsv = toHsv(color) * _HSVMul().xyz + _HSVOffset().xyz;
  return fromHsv(vec3f(hsv.x, saturate(hsv.y), hsv.z));
}
