import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { make } from '../../interprocess/protocol/index.ts';

/** White, rough and without highlights: it shows the light that falls on it. */
export const matte = (studio, properties = {}) =>
  studio.material('pbsspecular', [], { _SpecColor: [0, 0, 0, 1], _Glossiness: 0.5, ...properties });

/** Resolves once the renderer has read the command: frames share its queue. */
export function configure(studio, name, fields) {
  studio.host.channel.send('primary', make[name](fields));
  return studio.frame();
}

/** The numbers that a pattern's group captures in the renderer's log, which must be at the debug level. */
export function loggedNumbers(studio, pattern) {
  const folder = join(studio.logs, 'renderer');
  const text = readFileSync(join(folder, readdirSync(folder)[0]), 'utf8');
  return [...text.matchAll(pattern)].map(([, number]) => Number(number));
}

/** The red of each pixel along a row of a picture, from one place up to another. */
export function redsAlong(picture, y, from = -1, to = 1) {
  const step = 2 / picture.width;
  return Array.from(
    { length: Math.round((to - from) / step) },
    (_, index) => picture.at(from + (index + 0.5) * step, y)[0],
  );
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
