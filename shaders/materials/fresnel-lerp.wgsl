// Two fresnel materials, mixed by a number or a texture.
#import modules/fresnel
#import modules/mapping
#import modules/normal-maps

const _POLARUV = _LERPTEX_POLARUV;
fn _PolarPow() -> f32 { return _LerpPolarPow(); }

fn secondShare(uv: vec2f) -> f32 {
  const hasTexture = _LERPTEX || _LERPTEX_POLARUV;
  return select(1, sampleMapped_LerpTex(mappingOf(uv, _LerpTex_ST())).r, hasTexture)
    * select(1, _Lerp(), _MULTI_VALUES || !hasTexture);
}

fn shade(in: Varyings, isFront: bool) -> vec4f {
  let uv = in.uv;
  let second = secondShare(uv);
  let bump = mix(sample_NormalMap0(tile_NormalMap0(uv)), sample_NormalMap1(tile_NormalMap1(uv)), second);
  let near = mix(sample_NearTex0(tile_NearTex0(uv)), sample_NearTex1(tile_NearTex1(uv)), second);
  let far = mix(sample_FarTex0(tile_FarTex0(uv)), sample_FarTex1(tile_FarTex1(uv)), second);
  return mix(
    near * mix(_NearColor0(), _NearColor1(), second),
    far * mix(_FarColor0(), _FarColor1(), second),
    fresnelShare(in, normalWithMap(in, _NORMALMAP, bump, 1), mix(_Exp0(), _Exp1(), second) * _GammaCurve()),
  );
}
