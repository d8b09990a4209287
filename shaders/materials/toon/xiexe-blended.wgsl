// Resonite's edition, whose materials choose their blending.
#import materials/toon/xiexe

const BLEND_SOURCE_ALPHA = 5;

fn cullMode() -> f32 {
  return _Cull();
}

fn fadesOtherLights() -> bool {
  return round(_SrcBlendAdd()) == BLEND_SOURCE_ALPHA && round(_SrcBlendBase()) != BLEND_SOURCE_ALPHA;
}
