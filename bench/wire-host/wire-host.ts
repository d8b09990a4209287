import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { packagePath } from '../../diagnostics/package-root.ts';
import { SharedHeap } from '../../interprocess/memory/shared-heap.ts';
import {
  type Command,
  type CommandName,
  type CommandOf,
  type FrameStartData,
  type FrameSubmitData,
  HeadOutputDevice,
  make,
  type RendererInitData,
  type RendererInitResult,
  type Row,
  type RowClass,
  type SharedMemoryBufferDescriptor,
} from '../../interprocess/protocol/index.ts';
import { Channel, DEFAULT_QUEUE_CAPACITY } from '../../interprocess/queue/channel.ts';

export interface WireHostOptions {
  /** The program and its first arguments. Our own renderer by default. */
  command?: string[];
  /** Arguments after the queue's. */
  args: string[];
  env?: NodeJS.ProcessEnv;
  /** Whether to open Node's message channel to the process. */
  hasIpc?: boolean;
}

interface Waiter {
  accepts(command: Command): boolean;
  resolve(command: Command): void;
  reject(error: Error): void;
}

/** A host with no engine: it starts a renderer and speaks the protocol to it. Benchmarks and tests drive it. */
export class WireHost {
  readonly prefix: string = `wire${randomBytes(6).toString('hex')}`;
  readonly channel: Channel = new Channel(this.prefix, DEFAULT_QUEUE_CAPACITY, 'host');
  readonly heap: SharedHeap = new SharedHeap(this.prefix, (bufferId) =>
    this.send(make.FreeSharedMemoryView({ bufferId })),
  );
  readonly renderer: ChildProcess;
  /** What the renderer has printed. */
  output = '';
  /** Replies that nothing has waited for yet. */
  readonly unclaimed: Command[] = [];
  private readonly waiters = new Set<Waiter>();
  private readonly scratch: SharedMemoryBufferDescriptor[] = [];
  private frameIndex = 0;
  private exitError: Error | null = null;

  constructor({
    command = [process.execPath, packagePath('dist/renderer/main.js')],
    args,
    env,
    hasIpc,
  }: WireHostOptions) {
    const queueArgs = ['-QueueName', this.prefix, '-QueueCapacity', String(DEFAULT_QUEUE_CAPACITY)];
    this.renderer = spawn(command[0], [...command.slice(1), ...queueArgs, ...args], {
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe', hasIpc ? 'ipc' : 'ignore'],
    });
    for (const stream of [this.renderer.stdout, this.renderer.stderr]) {
      stream?.on('data', (chunk: Buffer) => {
        this.output += chunk;
      });
    }
    this.renderer.on('error', (error) => this.fail(error));
    this.renderer.on('close', (code, signal) =>
      this.fail(new Error(`the renderer ended with ${signal ?? code}: ${this.output}`)),
    );
    this.channel.watch(() => this.channel.poll((reply) => this.receive(reply)));
  }

  /** The first step of the handshake. */
  introduce(fields: Partial<RendererInitData> = {}): Promise<RendererInitResult> {
    const init = make.RendererInitData({
      sharedMemoryPrefix: this.prefix,
      uniqueSessionId: randomUUID(),
      mainProcessId: process.pid,
      outputDevice: HeadOutputDevice.Screen,
      ...fields,
    });
    this.channel.send('primary', init);
    return this.reply('RendererInitResult');
  }

  /** Runs the handshake up to the renderer's first `FrameStartData`. */
  async initialise(fields: Partial<RendererInitData> = {}): Promise<RendererInitResult> {
    const result = await this.introduce(fields);
    this.channel.send('primary', make.RendererInitFinalizeData());
    await this.reply('FrameStartData');
    this.channel.send('primary', make.RendererEngineReady());
    return result;
  }

  send(command: Command): void {
    this.channel.send('background', command);
  }

  /** The next reply of a type, including one that has already arrived. Rejects if the renderer ends first. */
  reply<Name extends CommandName>(name: Name, matches?: (reply: CommandOf<Name>) => boolean): Promise<CommandOf<Name>> {
    const accepts = (command: Command): boolean =>
      command.$type === name && (matches?.(command as CommandOf<Name>) ?? true);
    return new Promise<Command>((resolve, reject) => {
      const index = this.unclaimed.findIndex(accepts);
      if (index >= 0) resolve(this.unclaimed.splice(index, 1)[0]);
      else if (this.exitError) reject(this.exitError);
      else this.waiters.add({ accepts, resolve, reject });
    }) as Promise<CommandOf<Name>>;
  }

  /** Puts rows in shared memory until the next `submit` is answered. Fields left out are zero. */
  rows<R extends Row>(rowClass: RowClass<R>, values: readonly Partial<R>[]): SharedMemoryBufferDescriptor {
    const row = new rowClass(new DataView(new ArrayBuffer(values.length * rowClass.size)));
    for (const value of values) Object.assign(row.take(), value);
    return this.frameData(row.view);
  }

  /** Puts bytes in shared memory until the next `submit` is answered. */
  frameData(data: ArrayBufferView): SharedMemoryBufferDescriptor {
    const descriptor = this.heap.store(data);
    this.scratch.push(descriptor);
    return descriptor;
  }

  /** Answers the outstanding `FrameStartData`, and resolves with the next one. */
  async submit(frame: Partial<FrameSubmitData>): Promise<FrameStartData> {
    const spent = this.scratch.splice(0);
    const defaults = { frameIndex: this.frameIndex++, nearClip: 0.1, farClip: 100, desktopFOV: 60 };
    this.channel.send('primary', make.FrameSubmitData({ ...defaults, ...frame }));
    const start = await this.reply('FrameStartData');
    for (const descriptor of spent) this.heap.free(descriptor);
    return start;
  }

  /** Asks the renderer to end, kills it if it will not, and deletes the shared files. */
  async stop(): Promise<void> {
    if (!this.exitError) {
      this.channel.send('primary', make.RendererShutdown());
      const timer = setTimeout(() => this.renderer.kill('SIGKILL'), 60_000);
      await once(this.renderer, 'close');
      clearTimeout(timer);
    }
    this.channel.destroy();
    this.heap.close();
  }

  private receive(command: Command): void {
    for (const waiter of this.waiters) {
      if (!waiter.accepts(command)) continue;
      this.waiters.delete(waiter);
      waiter.resolve(command);
      return;
    }
    this.unclaimed.push(command);
  }

  private fail(error: Error): void {
    this.exitError = error;
    for (const waiter of this.waiters) waiter.reject(error);
    this.waiters.clear();
  }
}
