import { detailOf } from '../../diagnostics/errors.ts';
import { log } from '../../diagnostics/log.ts';
import { ProtocolError } from '../../interprocess/protocol/index.ts';

/** Neither the host's mistakes nor our own end the renderer: the one thing that failed is left out. */
export function logSkipped(subject: string, error: unknown): void {
  if (error instanceof ProtocolError) log.warn(`${subject} is skipped: ${error.message}`);
  else log.error(`${subject} failed: ${detailOf(error)}`);
}
