// Changes colour in a band where the opaque scene lies close behind it.
#import modules/pbs-maps
#import modules/screen

fn layerAt(in: Varyings) -> Layer {
  let gap = sceneEyeDepth(screenUv(in.clip)) - eyeDepthOf(in.position);
  let rising = rampBetween(_BeginTransitionStart(), _BeginTransitionEnd(), gap);
  let falling = 1 - rampBetween(_EndTransitionStart(), _EndTransitionEnd(), gap);
  let band = select(falling, rising, gap < _EndTransitionStart());
  var layer = tintedLayer(tile_MainTex(in.uv), mix(_Color(), _IntersectColor(), band), _EmissionColor());
  layer.emission += _IntersectEmissionColor().rgb * band;
  return layer;
}
