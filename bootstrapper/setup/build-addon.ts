import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { packagePath } from '../../diagnostics/package-root.ts';
import { ADDON_PATH } from '../../interprocess/native/addon.ts';
import { announce, runTool } from './tools.ts';

export const COMPILER: string = process.env.CXX || 'c++';

const SOURCE_FOLDER: string = packagePath('interprocess/native');
const STAMP: string = `${ADDON_PATH}.stamp`;
const FLAGS: readonly string[] = [
  '-std=c++17',
  '-O2',
  '-shared',
  '-fPIC',
  '-pthread',
  '-DNAPI_CPP_EXCEPTIONS',
  '-DNAPI_VERSION=8',
];

function sources(pattern: RegExp): string[] {
  return readdirSync(SOURCE_FOLDER)
    .filter((name) => pattern.test(name))
    .map((name) => join(SOURCE_FOLDER, name));
}

/** Node-API is stable across Node versions, so the version is no part of it. */
function fingerprint(): string {
  const hash = createHash('sha256').update([process.platform, process.arch, ...FLAGS].join(' '));
  for (const source of sources(/\.(cc|h)$/)) hash.update(readFileSync(source));
  return hash.digest('hex');
}

export function isAddonCurrent(): boolean {
  return existsSync(ADDON_PATH) && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === fingerprint();
}

/** One compiler call against headers from npm, because node-gyp would download its own. */
export function buildAddon(): void {
  announce('compiling the native addon');
  const folderOf = (name: string): string => dirname(createRequire(import.meta.url).resolve(name));
  const includes = [`-I${join(folderOf('node-api-headers'), 'include')}`, `-I${folderOf('node-addon-api')}`];
  // Renamed into place, so that an app that is running keeps the code that it has mapped.
  const temporary = `${ADDON_PATH}.${process.pid}`;
  mkdirSync(dirname(ADDON_PATH), { recursive: true });
  runTool(COMPILER, [...FLAGS, ...includes, ...sources(/\.cc$/), '-o', temporary]);
  renameSync(temporary, ADDON_PATH);
  writeFileSync(STAMP, fingerprint());
}
