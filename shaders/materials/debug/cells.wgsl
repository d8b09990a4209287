#import modules/material
#import modules/voronoi

fn shade(in: Varyings, isFront: bool) -> vec4f {
  return vec4f(findCells(in.uv * 10 * (1 - _WaveScale()), vec2f(0), view.seconds).nearest);
}
