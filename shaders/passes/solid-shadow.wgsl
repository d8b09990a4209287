#import modules/scene

@vertex
fn vertexMain(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> @builtin(position) vec4f {
  let draw = beginDraw(instance);
  return worldToClip(objectToWorld(fetchPosition(draw.geometry, index)));
}
