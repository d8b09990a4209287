// The host's picture, if it sent one, above a progress bar. Colours are sRGB-encoded throughout.
#import modules/fullscreen

struct Splash {
  screenSize: vec2f,
  // In screens, with +Y up.
  barOffset: vec2f,
  // The share of the screen that the picture fits into; 0 for none.
  pictureShare: f32,
  progress: f32,
}

@group(0) @binding(0) var<uniform> splash: Splash;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var linearSampler: sampler;

const BACKGROUND = vec3f(0.06, 0.07, 0.09);
const TRACK = vec3f(0.2, 0.22, 0.26);
const FILL = vec3f(0.35, 0.7, 1);
// Half sizes, in screens.
const BAR = vec2f(0.2, 0.008);
const BAR_HEIGHT = -0.3;

@fragment
fn main(pixel: Pixel) -> @location(0) vec4f {
  let fromMiddle = (pixel.uv - 0.5) * vec2f(1, -1);
  var color = BACKGROUND;

  let pictureSize = vec2f(textureDimensions(picture));
  let fit = splash.screenSize / pictureSize;
  let inPicture = fromMiddle * fit / (min(fit.x, fit.y) * splash.pictureShare);
  if splash.pictureShare > 0 && all(abs(inPicture) < vec2f(0.5)) {
    let texel = textureSampleLevel(picture, linearSampler, inPicture + 0.5, 0);
    color = mix(color, texel.rgb, texel.a);
  }

  let inBar = (fromMiddle - vec2f(0, BAR_HEIGHT) - splash.barOffset) / BAR;
  if all(abs(inBar) < vec2f(1)) {
    color = select(TRACK, FILL, inBar.x * 0.5 + 0.5 < splash.progress);
  }
  return vec4f(color, 1);
}
