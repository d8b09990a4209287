import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../diagnostics/package-root.ts';
import { isBuildCurrent, markBuildCurrent, scriptsIn, sourceFiles } from './build-stamp.ts';
import { runTool } from './tools.ts';

/** Completes the first compiler pass, which entry.js has made, with the generated code. */
export function finishBuild(): void {
  if (isBuildCurrent()) return;
  runTool(process.execPath, [packagePath('dist/interprocess/protocol/generator/main.js')]);
  runTool('tsc', ['--noCheck']);
  const sources = sourceFiles().filter((source) => !source.endsWith('.d.ts'));
  const expected = new Set(sources.map((source) => join('dist', source.replace(/ts$/, 'js'))));
  for (const output of scriptsIn(['dist'])) if (!expected.delete(output)) rmSync(packagePath(output));
  // An incremental build does not notice outputs that were deleted.
  if (expected.size > 0) runTool('tsc', ['--noCheck', '--incremental', 'false']);
  const { bin }: { bin: Record<string, string> } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  for (const entry of Object.values(bin)) if (existsSync(packagePath(entry))) chmodSync(packagePath(entry), 0o755);
  markBuildCurrent();
}
