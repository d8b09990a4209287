// Maps move its vertices and its UVs.
#import modules/pbs-maps
#import modules/height-map

const FLIPS_BACK_FACES = false;

fn makeVertex(draw: Draw, index: u32) -> Varyings {
  let vertex = fetchVertex(draw, index);
  if !VERTEX_OFFSET {
    return projectVertex(vertex);
  }
  var uv = vertex.uv;
  if OBJECT_POS_OFFSET || VERTEX_POS_OFFSET {
    let ground = objectToWorld(select(vec3f(0), vertex.position, VERTEX_POS_OFFSET)).xz;
    uv += sampleLevel_PositionOffsetMap(tile_PositionOffsetMap(ground), 0).xy * _PositionOffsetMagnitude().xy;
  }
  return projectVertex(raiseVertex(vertex, uv));
}

fn layerAt(in: Varyings) -> Layer {
  var uv = tile_MainTex(in.uv);
  if UV_OFFSET {
    uv += sample_UVOffsetMap(tile_UVOffsetMap(in.uv)).xy * _UVOffsetMagnitude() + _UVOffsetBias();
  }
  return mainLayer(uv);
}
