// Raises a vertex along its normal by a map. `uv` is not yet tiled.
fn raiseVertex(vertex: Vertex, uv: vec2f) -> Vertex {
  let height = sampleLevel_VertexOffsetMap(tile_VertexOffsetMap(uv), 0).r;
  var raised = vertex;
  raised.position += vertex.normal * (height * _VertexOffsetMagnitude() + _VertexOffsetBias());
  return raised;
}
