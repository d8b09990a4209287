// Each channel of a mask paints with a colour of its own.
#import modules/pbs-maps

fn layerAt(in: Varyings) -> Layer {
  let mask = sample_ColorMask(tile_ColorMask(in.uv));
  let shares = mask / max(dot(mask, vec4f(1)), 1);
  let albedos = mat4x4f(_Color(), _Color1(), _Color2(), _Color3());
  let emissions = mat4x4f(_EmissionColor(), _EmissionColor1(), _EmissionColor2(), _EmissionColor3());
  return tintedLayer(tile_MainTex(in.uv), albedos * shares, emissions * shares);
}
