#import materials/fur/phong

const TAKES_OTHER_LIGHTS = false;

fn furRim(normal: vec3f, towardsEye: vec3f) -> vec3f {
  return vec3f(0);
}

fn furReflection(direction: vec3f) -> vec3f {
  return vec3f(0);
}
