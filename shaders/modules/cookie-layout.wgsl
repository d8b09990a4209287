// A cookie's layer reaches one texel past each edge of its picture, so that filtering finds no seam there.
const COOKIE_MARGIN = 1.0 / 512;

fn cookieToLayer(uv: vec2f) -> vec2f {
  return COOKIE_MARGIN + uv * (1 - 2 * COOKIE_MARGIN);
}

fn layerToCookie(uv: vec2f) -> vec2f {
  return (uv - COOKIE_MARGIN) / (1 - 2 * COOKIE_MARGIN);
}
