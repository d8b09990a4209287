// Turns the output of `antinode bench --json`, on stdin, into an SVG of each subject's CPU time a frame.
import { readFileSync } from 'node:fs';
import type { Result } from './report.ts';
import { FRAME_SCENES } from './scenes/index.ts';

const [WIDTH, LEFT, ROW, DECADE, LEAST_MS] = [760, 270, 17, 100, 0.1];

const reports: { scene: string; results: Result[] }[] = JSON.parse(readFileSync(0, 'utf8'));
const xOf = (ms: number): number => LEFT + Math.round(DECADE * Math.log10(Math.max(ms, LEAST_MS) / LEAST_MS));
const label = (x: number, y: number, words: string, style = ''): string =>
  `<text x="${x}" y="${y}" ${style}>${words.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</text>`;

const shapes: string[] = [];
let top = 40;
for (const { scene, results: all } of reports.filter((report) => report.scene in FRAME_SCENES)) {
  const results = all.filter(({ problem }) => !problem);
  if (results.length < 2) continue;
  shapes.push(label(8, top + 11, scene, 'font-weight="bold"'));
  for (const { subject, figures } of results) {
    const end = xOf(figures.cpuMs);
    shapes.push(
      label(LEFT - 8, top + 11, subject, 'text-anchor="end"'),
      `<rect x="${LEFT}" y="${top}" width="${end - LEFT}" height="${ROW - 3}" fill="${subject.startsWith('Antinode') ? '#1b7fc4' : '#aab2bb'}"/>`,
      label(end + 5, top + 11, String(Number(figures.cpuMs.toPrecision(2)))),
    );
    top += ROW;
  }
  top += ROW / 2;
}
const grid = [0.1, 1, 10, 100, 1000].map(
  (ms) => `<path d="M${xOf(ms)} 36V${top}" stroke="#e2e5e9"/>${label(xOf(ms), 32, String(ms), 'text-anchor="middle"')}`,
);
process.stdout.write(
  [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${top}" font-family="sans-serif" font-size="12">`,
    '<title>CPU time a frame</title><rect width="100%" height="100%" fill="#fff"/>',
    label(LEFT, 14, 'CPU time a frame, in ms (logarithmic)'),
    ...grid,
    ...shapes,
    '</svg>\n',
  ].join('\n'),
);
