#import modules/pbs

fn makeVertex(draw: Draw, index: u32) -> Varyings {
  var vertex = fetchVertex(draw, index);
  vertex.position += vertex.normal * _Explode();
  return projectVertex(vertex);
}

fn surfaceAt(in: Varyings, isFront: bool) -> Surface {
  let albedo = sample_MainTex(tile_MainTex(in.uv)) * _Color();
  return metallicSurface(vec4f(albedo.rgb, 1), _Metallic(), _Glossiness(), safeNormalize(in.normal));
}
