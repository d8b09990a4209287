import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { packagePath } from '../../diagnostics/package-root.ts';
import { filesUnder, isBuildCurrent, markBuildCurrent } from './build-stamp.ts';
import { runTool } from './tools.ts';

/** Completes the first compiler pass, which entry.js has made, with the generated code. */
export function finishBuild(): void {
  if (isBuildCurrent()) return;
  runTool(process.execPath, [packagePath('dist/interprocess/protocol/generator/main.js')]);
  runTool('tsc', ['--noCheck']);
  for (const output of filesUnder(packagePath('dist')).filter((name) => name.endsWith('.js'))) {
    const hasSource = [output, output.replace(/js$/, 'ts')].some((source) => existsSync(packagePath(source)));
    if (!hasSource) rmSync(packagePath('dist', output));
  }
  const { bin }: { bin: Record<string, string> } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  for (const entry of Object.values(bin)) if (existsSync(packagePath(entry))) chmodSync(packagePath(entry), 0o755);
  markBuildCurrent();
}
