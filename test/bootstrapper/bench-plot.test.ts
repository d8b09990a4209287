import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { packagePath } from '../../diagnostics/package-root.ts';

test('the plot has a bar for each subject of a scene that draws, and leaves out other reports', () => {
  const result = (subject, figures) => ({ subject, figures });
  const reports = [
    { scene: 'crowd', results: [result('ours', { cpuMs: 1 }), result('A & B', { cpuMs: 100 })] },
    { scene: 'session', results: [result('host', { cpuMs: 5 }), result('idle', { bytesPerSecond: 13 })] },
  ];
  const input = JSON.stringify(reports);
  const svg = execFileSync(process.execPath, [packagePath('dist/bench/plot.js')], { input, encoding: 'utf8' });
  // The axis starts at 0.1 ms, and a decade is 100 wide.
  expect([...svg.matchAll(/<rect x="\d+" y="\d+" width="(\d+)"/g)].map(([, width]) => width)).toEqual(['100', '300']);
  expect(svg).toContain('A &amp; B');
});
