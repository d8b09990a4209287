// Turns the output of `antinode bench --json`, on stdin, into Markdown tables: each subject's CPU time in the scenes that
// draw, those scenes in full, and then every other report.
import { readFileSync } from 'node:fs';
import { alignedRows, formatFigure, problemsOf, type Report, rowsOf } from './report.ts';
import { FRAME_SCENES } from './scenes/index.ts';

const COLUMNS: Record<string, string> = {
  cpuMs: 'CPU (ms)',
  frameP50Ms: 'p50 (ms)',
  frameP99Ms: 'p99 (ms)',
  drawCommands: 'draw commands',
  renderPasses: 'passes',
  allocatedBytes: 'JS bytes',
  webGpuCalls: 'WebGPU calls',
  peakMemoryMb: 'peak memory (MB)',
};

/** The first `nameCount` columns hold names, and the others figures. */
function table(rows: string[][], nameCount = 1): string {
  const [heading, ...body] = alignedRows(rows, nameCount);
  const rule = heading.map((cell, column) => (column < nameCount ? '-' : ':').padStart(cell.length, '-'));
  return [heading, rule, ...body].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

const reports: (Report & { scene: string })[] = JSON.parse(readFileSync(0, 'utf8'));
const drawing = reports.filter(({ scene }) => scene in FRAME_SCENES);
const allResults = drawing.flatMap(({ results }) => results);
const subjects = [...new Set(allResults.map(({ subject }) => subject))];
const columns = Object.keys(COLUMNS).filter((key) => allResults.some(({ figures }) => key in figures));

const cpuRows = drawing.map(({ scene, results }) => [
  `\`${scene}\``,
  ...subjects.map((name) => {
    const result = results.find(({ subject }) => subject === name);
    return result?.problem ? 'fails' : formatFigure(result?.figures.cpuMs);
  }),
]);
const fullRows = drawing.flatMap(({ scene, results }) =>
  results.map(({ subject, figures }, rank) => [
    rank === 0 ? `\`${scene}\`` : '',
    subject,
    ...columns.map((key) => formatFigure(figures[key])),
  ]),
);
const parts = [
  drawing.length > 0 && table([['CPU time a frame (ms)', ...subjects], ...cpuRows]),
  drawing.length > 0 && table([['scene', 'subject', ...columns.map((key) => COLUMNS[key])], ...fullRows], 2),
  ...reports.flatMap((report) => problemsOf(report).map((problem) => `\`${report.scene}\`, ${problem}\n`)),
  ...reports
    .filter((report) => !drawing.includes(report))
    .map((report) => `\`${report.scene}\`: ${report.description}\n\n${table(rowsOf(report))}`),
];
process.stdout.write(parts.filter(Boolean).join('\n'));
