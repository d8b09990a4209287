import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { PerformanceObserver } from 'node:perf_hooks';
import { messageOf } from './errors.ts';
import { log } from './log.ts';

/** Names the folder in which each process of a traced run keeps its events. */
export const TRACE_FOLDER_VARIABLE = 'ANTINODE_TRACE_DIR';

/** The rows of a process in a trace viewer. Spans on one track must nest. */
export const Track = { Main: 1, Waiting: 2, Gpu: 3, 'Garbage collection': 4 } as const;

/** The spans that a trace's summary is made from. */
export const Span = { Frame: 'frame', WaitForHost: 'wait for host', Gpu: 'GPU work' } as const;

const FLUSH_INTERVAL_MS = 500;
const MAX_CHARACTERS: number = 128 * 2 ** 20;

/** Turns `performance.now()` into the system's monotonic clock, which all processes share. */
const CLOCK_OFFSET_MS: number = Number(process.hrtime.bigint()) / 1e6 - performance.now();
const microseconds = (ms: number): number => Math.round(ms * 1e6) / 1e3;

/** Writes events in Chrome's trace format, one to a line. While it is off, each call costs one test. */
class Trace {
  isOn = false;
  private path = '';
  private pending = '';
  private written = 0;

  /** Turns it on if this run is traced. */
  open(processName: string): void {
    const folder = process.env[TRACE_FOLDER_VARIABLE];
    if (!folder || this.path) return;
    this.path = join(folder, `${process.pid}.jsonl`);
    this.isOn = true;
    this.add({ ph: 'M', name: 'process_name', args: { name: processName } }, 0, Track.Main);
    for (const [name, track] of Object.entries(Track))
      this.add({ ph: 'M', name: 'thread_name', args: { name } }, 0, track);
    new PerformanceObserver((pauses) => {
      for (const { startTime, duration } of pauses.getEntries()) {
        this.span('GC pause', startTime, startTime + duration, Track['Garbage collection']);
      }
    }).observe({ entryTypes: ['gc'] });
    setInterval(() => this.flush(), FLUSH_INTERVAL_MS).unref();
    process.on('exit', () => this.flush());
  }

  /** Give the result to `end`. */
  begin(): number {
    return this.isOn ? performance.now() : 0;
  }

  end(name: string, begunAt: number): void {
    if (this.isOn) this.span(name, begunAt, performance.now(), Track.Main);
  }

  /** Times are those of `performance.now()`. */
  span(name: string, from: number, to: number, track: number): void {
    if (this.isOn) this.add({ ph: 'X', name, dur: microseconds(to - from) }, from, track);
  }

  counter(name: string, value: number): void {
    if (this.isOn) this.add({ ph: 'C', name, args: { value } }, performance.now(), Track.Main);
  }

  /** One end of the arrow from the span that sends a frame to the span that draws it. Call it after that span's `end`. */
  arrow(end: 'from' | 'to', frameIndex: number, begunAt: number): void {
    if (!this.isOn) return;
    this.add({ ph: end === 'from' ? 's' : 'f', bp: 'e', name: 'frame', id: frameIndex + 1 }, begunAt, Track.Main);
  }

  flush(): void {
    if (!this.pending) return;
    try {
      appendFileSync(this.path, this.pending);
      this.written += this.pending.length;
      if (this.written > MAX_CHARACTERS) throw new Error(`it has reached ${MAX_CHARACTERS} bytes`);
    } catch (error) {
      this.isOn = false;
      log.warn(`this process's trace ends here: ${messageOf(error)}`);
    }
    this.pending = '';
  }

  private add(event: object, atMs: number, tid: number): void {
    const ts = microseconds(atMs + CLOCK_OFFSET_MS);
    this.pending += `${JSON.stringify({ ...event, cat: 'antinode', ts, pid: process.pid, tid })}\n`;
  }
}

export const trace: Trace = new Trace();
