#import modules/filter

#default const SRGB = false;

fn recolor(color: vec3f) -> vec3f {
  // A colour too bright for the table is looked up dimmed, and brightened again.
  let excess = select(1, max(max(color.r, color.g), max(color.b, 1)), KEEPS_HDR);
  let place = select(color / excess, guardedPow3(color / excess, 1 / 2.2), SRGB);
  return excess * mix(sampleLevel_LUT(place, 0), sampleLevel_SecondaryLUT(place, 0), select(0, _Lerp(), LERP)).rgb;
}
