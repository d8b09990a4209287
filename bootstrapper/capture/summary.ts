import type { Report } from '../inspect/report.ts';
import { lengthOf } from './packet.ts';
import { Capture } from './reader.ts';

/** Reads every record, so a damaged capture is found out. */
export function summariseCapture(path: string): Report {
  const capture = new Capture(path);
  const commands: Record<string, number> = {};
  let [payloadBytes, lastMs] = [0, 0];
  try {
    for (const { command, payload, timeMs } of capture.packets()) {
      commands[command.$type] = (commands[command.$type] ?? 0) + 1;
      payloadBytes += lengthOf(payload);
      lastMs = timeMs;
    }
  } finally {
    capture.close();
  }
  const { version, frameCount, isCutShort: cutShort } = capture;
  return { kind: 'capture', version, frameCount, seconds: Math.round(lastMs) / 1000, cutShort, payloadBytes, commands };
}
