// The gallery's textures, as functions from a place to a colour.
const { sin, cos, abs, min, max, floor, hypot, PI } = Math;
const fract = (x) => x - floor(x);
export const grey = (level, alpha = 1) => [level, level, level, alpha];
const saturate = (x) => min(max(x, 0), 1);
const hue = (turn) => [0, 2, 4].map((phase) => 0.6 + 0.4 * cos(turn * 2 * PI + phase));
const hash = (x, y) => fract(sin(x * 12.9898 + y * 78.233) * 43758.5453);
const swell = (u, v) => 0.5 + 0.5 * sin(u * 12 * PI) * sin(v * 6 * PI);
const brickAt = (u, v) => [fract(u * 12 + floor(v * 12) / 2), fract(v * 12)];
const isMortar = (u, v) => brickAt(u, v).some((at, axis) => at < (axis ? 0.14 : 0.07));

export const TEXTURES = {
  bricks: {
    paint: (u, v) =>
      isMortar(u, v) ? grey(0.8) : [0.6 + 0.25 * hash(floor(u * 12 + floor(v * 12) / 2), floor(v * 12)), 0.3, 0.2, 1],
  },
  dimples: {
    isLinear: true,
    paint: (u, v) => [
      0.5 + 0.2 * cos(u * 48 * PI) * sin(v * 24 * PI),
      0.5 + 0.2 * sin(u * 48 * PI) * cos(v * 24 * PI),
      1,
      1,
    ],
  },
  swell: { isLinear: true, paint: (u, v) => grey(swell(u, v)) },
  holes: { paint: (u, v) => grey(1, saturate(hypot(fract(u * 12) - 0.5, fract(v * 6) - 0.5) * 4 - 0.8)) },
  bands: {
    isLinear: true,
    paint: (u, v) =>
      [0, 1, 2, 3].map((band) => max(0, 1.3 - abs(fract(v * 1.5 + sin(u * 8 * PI) / 16) * 4 - 0.5 - band) * 1.6)),
  },
  rainbow: { paint: (u) => [...hue(u), 1] },
  noise: {
    isLinear: true,
    paint: (u, v) => [0, 1, 2, 3].map((channel) => hash(floor(u * 128) + channel * 131, floor(v * 64))),
  },
  strands: { isLinear: true, paint: (u, v) => grey(hash(floor(u * 128), floor(v * 64)) ** 3) },
  tiger: { paint: (u, v) => (sin(u * 20 * PI + sin(v * 14) * 2) > 0.5 ? [0.35, 0.22, 0.15, 1] : [1, 0.7, 0.35, 1]) },
  ramp: { clamps: true, paint: (u) => (u < 0.5 ? [0.3, 0.25, 0.5, 1] : u < 0.8 ? [0.75, 0.68, 0.78, 1] : grey(1)) },
  tiles: {
    paint: (u, v) =>
      hue(u * 0.8 + v * 0.5)
        .map((level) => level * ((floor(u * 8) + floor(v * 8)) % 2 ? 1 : 0.55))
        .concat(1),
  },
  spot: { clamps: true, paint: (u, v) => grey(1, saturate(4 - 8 * hypot(u - 0.5, v - 0.5))) },
  pearl: {
    clamps: true,
    paint: (u, v) =>
      hue(0.55 + u * 0.3)
        .map((level) => level * v + max(0, 1 - 5 * hypot(u - 0.35, v - 0.7)))
        .concat(1),
  },
  landscape: {
    paint: (u, v) => (v < 0.5 + 0.015 * sin(u * 60 * PI) ? [0.2, 0.3 + v / 2, 0.2, 1] : [1.3 - v * 1.3, 1.2 - v, 1, 1]),
  },
  dome: { isLinear: true, paint: (u, v) => grey(max(0.1, 0.6 - 4 * ((u - 0.5) ** 2 + (v - 0.5) ** 2))) },
  // The distance field of a letter "a": a bowl and a stem.
  glyph: {
    isLinear: true,
    paint: (u, v) =>
      grey(0.5 + 2 * (0.08 - min(abs(hypot(u - 0.47, v - 0.5) - 0.25), hypot(u - 0.74, max(abs(v - 0.5) - 0.26, 0))))),
  },
};
