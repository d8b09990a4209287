#import modules/refraction

// The shift dies away over this share of the screen at each side, beyond which there is nothing to show.
const MARGIN = 1.0 / 64;

fn filtered(in: Varyings, uv: vec2f) -> vec4f {
  let room = saturate(min(uv, 1 - uv) / MARGIN);
  let shifted = uv + refractionShift(in, _NORMALMAP) * depthFade(in, uv) * room.x * room.y;
  // What stands in front of the surface is not seen through it. The bias is in the depth buffer's unit.
  let lead = view.near * (1 / sceneEyeDepth(shifted) - 1 / eyeDepthOf(in.position));
  return sampleScreen(select(shifted, uv, lead > _DepthBias()));
}
