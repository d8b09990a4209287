#import modules/filter

fn filtered(in: Varyings, uv: vec2f) -> vec4f {
  let cells = max(abs(_Resolution().xy * sample_ResolutionTex(tile_ResolutionTex(in.uv)).xy), vec2f(1e-6));
  return sampleScreen(flipV(round(flipV(uv) * cells) / cells));
}
