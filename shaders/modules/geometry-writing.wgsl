// For passes that make vertices. Their `geometry` is `read_write`.
#import modules/geometry

// Writes all but the extras.
fn storeVertex(header: u32, index: u32, vertex: Vertex) {
  let surface = surfaceRow(header, index);
  geometry[positionRow(header, index)] = bitcast<vec4u>(vec4f(vertex.position, vertex.tangent.w));
  geometry[surface] = bitcast<vec4u>(vec4f(vertex.normal, vertex.uv.x));
  geometry[surface + 1] = bitcast<vec4u>(vec4f(vertex.tangent.xyz, vertex.uv.y));
}
