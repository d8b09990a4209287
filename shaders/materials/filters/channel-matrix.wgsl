#import modules/filter

fn recolor(color: vec3f) -> vec3f {
  let mixed = vec4f(color, 1) * mat3x4f(_LevelsR(), _LevelsG(), _LevelsB());
  return min(max(mixed, _ClampMin().rgb), _ClampMax().rgb);
}
