// Exists to cast the shadow of a displaced mesh. Seen directly, it is dull black.
#import modules/pbs-layer
#import modules/height-map

fn makeVertex(draw: Draw, index: u32) -> Varyings {
  let vertex = fetchVertex(draw, index);
  return projectVertex(raiseVertex(vertex, vertex.uv));
}

fn layerAt(in: Varyings) -> Layer {
  return Layer(vec4f(0), vec4f(0), FLAT, vec3f(0), 1);
}
