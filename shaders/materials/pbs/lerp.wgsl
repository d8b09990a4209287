// Fades between two sets of maps. The importer defines `secondGlossAt(uv) -> vec4f`.
#import modules/pbs-maps

const FLIPS_BACK_FACES = _DUALSIDED;

fn occlusionAt(uv: vec2f) -> f32 {
  return sample_Occlusion(uv).r;
}

fn secondLayer(uv: vec2f) -> Layer {
  return Layer(
    _Color1() * sample_MainTex1(uv),
    secondGlossAt(uv),
    unpackNormal(sample_NormalMap1(uv), _NormalScale1()),
    _EmissionColor1().rgb * select(vec3f(1), sample_EmissionMap1(uv).rgb, _EMISSIONTEX),
    sample_Occlusion1(uv).r,
  );
}

fn layerAt(in: Varyings) -> Layer {
  let share = mappedValue(vec4f(_Lerp()), sample_LerpTex(tile_LerpTex(in.uv)), _LERPTEX).r;
  return mixLayers(mainLayer(tile_MainTex(in.uv)), secondLayer(tile_MainTex1(in.uv)), share);
}
