// Windows has no SIGTERM: a process can only be killed. Ours take a request in its place, so a host still saves.
import { Endpoint } from './control.ts';

const TERMINATED_EXIT_CODE = 143;

export function stopperOf(prefix: string, pid: number): Endpoint<{ stop(): void }> {
  return new Endpoint(prefix, `process-${pid}`);
}

/** For a child of the launcher: the request acts as the signal does elsewhere. */
export function takeStopRequests(): void {
  const { ANTINODE_RUN: prefix } = process.env;
  if (process.platform !== 'win32' || !prefix) return;
  const terminate = (): boolean => process.emit('SIGTERM', 'SIGTERM') || process.exit(TERMINATED_EXIT_CODE);
  // The answer goes out first, or the launcher would take the process for deaf and kill it.
  void stopperOf(prefix, process.pid).serve({ stop: () => void setImmediate(terminate) });
}
