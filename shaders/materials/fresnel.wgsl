#import modules/fresnel
#import modules/mask
#import modules/normal-maps
#import modules/unlit

const SQUARES_INTENSITY = true;

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let normal = normalWithMap(in, _NORMALMAP, sample_NormalMap(tile_NormalMap(in.uv)), _NormalScale());
  let mixed = mix(
    _NearColor() * sampleMapped_NearTex(mappingOf(in.uv, _NearTex_ST())),
    _FarColor() * sampleMapped_FarTex(mappingOf(in.uv, _FarTex_ST())),
    fresnelShare(in, normal, _Exp() * _GammaCurve()),
  );
  let color = finishUnlit(applyMask(mixed, in.uv), in.color);
  return vec4f(color.rgb, guardedPow(color.a, _GammaCurve()));
}
