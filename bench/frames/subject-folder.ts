import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { softwareDriverVariables } from '../../renderer/backend/gpu/adapter.ts';
import { driverVariables, isDriver } from '../drivers.ts';
import { type Counters, readCounters } from '../dry-gpu/counters.ts';

/** A temporary folder for one measured process, with its logs and what the dry GPU counts of it. */
export class SubjectFolder {
  readonly path: string;
  /** Puts the process on its driver, and its files here. */
  readonly env: NodeJS.ProcessEnv;
  private readonly countsFile: string;

  /** `gpu` is one of `DRIVERS`, or a value of `ANTINODE_GPU`. */
  constructor(gpu: string) {
    this.path = mkdtempSync(join(tmpdir(), 'antinode-bench-'));
    this.countsFile = join(this.path, 'counts');
    const driver = isDriver(gpu)
      ? driverVariables(gpu, { countsFile: this.countsFile })
      : { ANTINODE_GPU: gpu, ...(gpu === 'software' && softwareDriverVariables()) };
    this.env = { ...driver, ANTINODE_LOGS_ROOT: this.path, RENDERIDE_LOGS_ROOT: this.path };
  }

  /** Only on the dry GPU. */
  counters(): Counters | undefined {
    return existsSync(this.countsFile) ? readCounters(this.countsFile) : undefined;
  }

  /** A renderer that has logged an error may have left out some of the work. */
  firstLoggedError(): string | undefined {
    const logs = readdirSync(this.path, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.log'));
    const text = logs.map((name) => readFileSync(join(this.path, name), 'utf8')).join('\n');
    return /\bERROR\b\W*(.*)/.exec(text)?.[1];
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}
