const scratchFloat: Float32Array = new Float32Array(1);
const scratchWord: Uint32Array = new Uint32Array(scratchFloat.buffer);

export function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 0) return sign * fraction * 2 ** -24;
  if (exponent === 31) return fraction ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return sign * (1024 + fraction) * 2 ** (exponent - 25);
}

/** Rounds to the nearest half float. Values beyond its range become the largest one. */
export function toHalf(value: number): number {
  const magnitude = Math.min(Math.abs(value) || 0, 65_504);
  const sign = value < 0 ? 0x8000 : 0;
  if (magnitude < 2 ** -14) return sign | Math.round(magnitude * 2 ** 24);
  scratchFloat[0] = magnitude;
  return sign | (((scratchWord[0] + 0x1000) >> 13) - (112 << 10));
}
