import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../diagnostics/package-root.ts';

const STAMP: string = packagePath('dist/.stamp');
const SETTINGS: readonly string[] = ['tsconfig.json', 'package-lock.json'];

/** Paths of the files under a folder, relative to it. */
export function filesUnder(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  return names.filter((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile()).sort();
}

/** Changes when a source or an output is edited, added or deleted. */
function fingerprint(): string {
  const { include }: { include: string[] } = JSON.parse(readFileSync(packagePath('tsconfig.json'), 'utf8'));
  const files = [...include, 'dist'].flatMap((folder) =>
    filesUnder(packagePath(folder)).map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const file of [...SETTINGS, ...files.filter((name) => /\.[jt]s$/.test(name))]) {
    const stats = statSync(packagePath(file), { throwIfNoEntry: false });
    hash.update(`${file} ${stats?.size} ${stats?.mtimeMs}\n`);
  }
  return hash.digest('hex');
}

export function isBuildCurrent(): boolean {
  return existsSync(STAMP) && readFileSync(STAMP, 'utf8') === fingerprint();
}

export function markBuildCurrent(): void {
  writeFileSync(STAMP, fingerprint());
}
