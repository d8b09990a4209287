import { expect, vi } from 'vitest';

/** Repeats a check until it passes, however loaded the machine. */
export const eventually = (check) => vi.waitFor(check, { timeout: 100_000, interval: 30 });

export const [RED, GREEN, BLUE] = [0, 1, 2];

/**
 * The middle of all that has one pure colour in one of `parts` pictures that lie side by side, from -1 to 1 with +Y up.
 * `picture` holds RGB bytes, top row first.
 */
export function centreOf({ width, height, pixels }, channel, part = 0, parts = 2) {
  const partWidth = width / parts;
  let [sumX, sumY, total] = [0, 0, 0];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < partWidth; x++) {
      const at = (y * width + part * partWidth + x) * 3;
      const lead = pixels[at + channel] - Math.max(pixels[at + ((channel + 1) % 3)], pixels[at + ((channel + 2) % 3)]);
      const weight = lead > 40 ? (lead / 255) ** 2.2 : 0;
      sumX += weight * (x + 0.5);
      sumY += weight * (y + 0.5);
      total += weight;
    }
  }
  return total > 0 ? [(2 * sumX) / total / partWidth - 1, 1 - (2 * sumY) / total / height] : null;
}

/** Where an eye that looks along +Z sees a point. Its sides are tangents. */
export function project([x, y, z], { left, right, bottom, top }) {
  return [(2 * (x / z - left)) / (right - left) - 1, (2 * (y / z - bottom)) / (top - bottom) - 1];
}

export function expectNear(actual, expected, tolerance) {
  const isNear = expected.every((value, index) => Math.abs(actual?.[index] - value) <= tolerance);
  expect(isNear, `[${actual}] should be [${expected}] within ${tolerance}`).toBe(true);
}
