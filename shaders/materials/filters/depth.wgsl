#import modules/filter

fn filtered(in: Varyings, uv: vec2f) -> vec4f {
  let depth = sceneEyeDepth(uv);
  let level = select(depth, shareBetween(_ClipMin(), _ClipMax(), depth), CLIP) * _Multiply() + _Offset();
  return vec4f(vec3f(saturate(level)), 1);
}
