// Unity's Standard shader. The importer defines the workflow: `glossAt(uv) -> vec4f`, whose alpha is the smoothness,
// `HAS_GLOSS_MAP`, and `workflowSurface(albedo, gloss, normal) -> Surface`.
#import modules/pbs
#import modules/normal-maps

// Keeps the parallax shift finite at grazing angles.
const PARALLAX_BIAS = 0.42;

fn surfaceAt(in: Varyings, isFront: bool) -> Surface {
  let frame = tangentFrame(in);
  var uv = tile_MainTex(in.uv);
  var detailUv = tile_DetailAlbedoMap(select(in.uv1, in.uv, _UVSec() == 0));
  if _PARALLAXMAP {
    let towardsEye = safeNormalize(towardsCamera(in.position) * frame);
    let shift = (sample_ParallaxMap(uv).g - 0.5) * _Parallax() * towardsEye.xy / (towardsEye.z + PARALLAX_BIAS);
    uv += shift;
    detailUv += shift;
  }

  let texel = sample_MainTex(uv);
  var albedo = _Color() * texel;
  var gloss = glossAt(uv);
  if _SMOOTHNESS_TEXTURE_ALBEDO_CHANNEL_A {
    albedo.a = _Color().a;
    gloss.a = texel.a;
  }
  gloss.a = select(_Glossiness(), gloss.a * _GlossMapScale(), HAS_GLOSS_MAP || _SMOOTHNESS_TEXTURE_ALBEDO_CHANNEL_A);
  if _ALPHATEST_ON && albedo.a < _Cutoff() {
    discard;
  }
  if !_ALPHABLEND_ON && !_ALPHAPREMULTIPLY_ON {
    albedo.a = 1;
  }

  var bump = unpackNormal(sample_BumpMap(uv), _BumpScale());
  if _DETAIL_MULX2 {
    let share = sample_DetailMask(uv).a;
    albedo *= vec4f(mix(vec3f(1), sample_DetailAlbedoMap(detailUv).rgb * DETAIL_GAIN, share), 1);
    bump = mix(bump, blendNormals(bump, unpackNormal(sample_DetailNormalMap(detailUv), _DetailNormalMapScale())), share);
  }

  var surface = workflowSurface(albedo, gloss, select(frame[2], safeNormalize(frame * bump), _NORMALMAP));
  surface.occlusion = mix(1, sample_OcclusionMap(uv).g, _OcclusionStrength());
  if _EMISSION {
    surface.emission = sample_EmissionMap(uv).rgb * _EmissionColor().rgb;
  }
  return surface;
}
