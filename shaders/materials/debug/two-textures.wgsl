#import modules/pbs

fn surfaceAt(in: Varyings, isFront: bool) -> Surface {
  let albedo = mix(sample_MainTex(tile_MainTex(in.uv)), sample_MainTex2(tile_MainTex2(in.uv)), _Lerp());
  if albedo.a < _CutOff() {
    discard;
  }
  return metallicSurface(vec4f(albedo.rgb, 1), _Metallic(), _Glossiness(), safeNormalize(in.normal));
}
