import { constants } from 'node:os';
import { UserError } from '../../diagnostics/errors.ts';
import { log } from '../../diagnostics/log.ts';
import { BootstrapServer } from '../../interprocess/queue/bootstrap.ts';
import { seeLog } from '../failure.ts';
import type { Program } from '../programs.ts';
import { Child, type Exit } from './child.ts';
import { Run } from './run.ts';

const TICK_MS = 250;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Drivers and other renderers write much to stderr. Only lines with this start are meant for the user. */
const FOR_THE_USER = 'antinode';

export interface Launch {
  host(prefix: string): Program;
  /** `queueArguments` come from the host. */
  renderer(queueArguments: string[]): Program;
}

export interface Deadlines {
  firstHeartbeatMs: number;
  heartbeatMs: number;
  /** For the host to exit, once it has announced its shutdown or its renderer has quit. */
  exitMs: number;
}

const DEADLINES: Deadlines = { firstHeartbeatMs: 120_000, heartbeatMs: 15_000, exitMs: 15_000 };

/** An exit code, where the user needs no more words or has had them; else what to tell them. */
type Outcome = number | Error;

/** Runs a host and the renderers that it asks for, and returns the app's exit code once nothing of them is left. */
export async function supervise(launch: Launch, deadlines: Deadlines = DEADLINES): Promise<number> {
  const run = await Run.begin();
  try {
    const outcome = await new Supervisor(run, launch, deadlines).watchUntilEnd();
    if (outcome instanceof Error) throw outcome;
    return outcome;
  } finally {
    await run.end();
  }
}

class Supervisor {
  private host: Child | null = null;
  private renderer: Child | null = null;
  private rendererStart: Promise<unknown> = Promise.resolve();
  private phase: 'running' | 'winding down' | 'ended' = 'running';
  /** Counted down in ticks and not by the clock, so that a suspended machine misses no deadline. */
  private remainingMs = 0;
  private overdue: Outcome = 0;
  private resolveOutcome: (outcome: Outcome) => void = () => {};
  private readonly outcome: Promise<Outcome> = new Promise((resolve) => {
    this.resolveOutcome = resolve;
  });

  constructor(
    private readonly run: Run,
    private readonly launch: Launch,
    private readonly deadlines: Deadlines,
  ) {}

  async watchUntilEnd(): Promise<Outcome> {
    const server = new BootstrapServer(this.run.prefix, {
      heartbeat: () => this.expectHeartbeat(this.deadlines.heartbeatMs),
      shutdown: () => this.windDown(0),
      getText: async () => (await import('clipboardy')).default.read(),
      setText: async (text) => (await import('clipboardy')).default.write(text),
      startRenderer: (args) => {
        const started = this.startRenderer(args);
        this.rendererStart = started.catch((error) => this.end(error));
        return started;
      },
    });
    const onSignal = (signal: NodeJS.Signals): void => this.end(128 + constants.signals[signal]);
    for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
    this.expectHeartbeat(this.deadlines.firstHeartbeatMs);
    const ticker = setInterval(() => {
      this.remainingMs -= TICK_MS;
      server.poll();
      if (this.remainingMs <= 0) this.end(this.overdue);
    }, TICK_MS);

    this.startHost().catch((error) => this.end(error));
    const outcome = await this.outcome;
    clearInterval(ticker);
    server.close();
    await this.host?.stop();
    await this.rendererStart;
    // After an orderly end the renderer has been told to quit, and may have files to finish.
    if (outcome === 0) await this.renderer?.linger();
    await this.renderer?.stop();
    for (const signal of STOP_SIGNALS) process.off(signal, onSignal);
    return outcome;
  }

  /** The first cause wins; what follows from it is only logged. */
  private end(outcome: Outcome): void {
    if (this.phase === 'ended') return;
    this.phase = 'ended';
    log.info(`ending the run: ${outcome instanceof Error ? outcome.message : `exit code ${outcome}`}`);
    this.resolveOutcome(outcome);
  }

  private expectHeartbeat(withinMs: number): void {
    if (this.phase !== 'running') return;
    this.remainingMs = withinMs;
    this.overdue = new UserError(`the host sent no heartbeat for ${withinMs / 1000} s and was stopped${seeLog()}`);
  }

  private windDown(ifHostStays: Outcome): void {
    if (this.phase === 'ended') return;
    this.phase = 'winding down';
    this.remainingMs = this.deadlines.exitMs;
    this.overdue = ifHostStays;
  }

  private async startHost(): Promise<void> {
    this.host = await Child.start(this.run, 'host', this.launch.host(this.run.prefix), (line, output) => {
      if (this.phase !== 'ended') process[output].write(`${line}\n`);
    });
    const { code, description } = await this.host.exited;
    this.end(code === 0 || code === 1 ? code : new UserError(`the host ${description}${seeLog()}`));
  }

  private async startRenderer(queueArguments: string[]): Promise<number> {
    const earlier = this.renderer;
    this.renderer = null;
    await earlier?.stop();
    if (this.phase === 'ended') throw new UserError('the run ended before its renderer started');
    let lastWords = '';
    const renderer = await Child.start(this.run, 'renderer', this.launch.renderer(queueArguments), (line, output) => {
      if (output !== 'stderr' || line.trim() === '') return;
      lastWords = line;
      if (line.startsWith(FOR_THE_USER) && this.phase !== 'ended') process.stderr.write(`${line}\n`);
    });
    this.renderer = renderer;
    renderer.exited.then((exit) => this.renderer === renderer && this.onRendererExit(exit, lastWords));
    return renderer.pid;
  }

  private onRendererExit({ code, description }: Exit, lastWords: string): void {
    if (this.phase !== 'running') return;
    const isShown = lastWords.startsWith(FOR_THE_USER);
    const detail = lastWords && !isShown ? `: ${lastWords.trim().slice(0, 200)}` : '';
    const failure = new UserError(`the renderer ${description}${detail}${seeLog()}`);
    if (code === 0) this.windDown(failure);
    else this.end(code === 1 && isShown ? 1 : failure);
  }
}
