/** The running host: one world, one renderer, and the loop that joins them. */
import { setTimeout as sleep } from 'node:timers/promises';
import { detailOf } from '../../diagnostics/errors.ts';
import { tellUser } from '../../diagnostics/failure.ts';
import { log } from '../../diagnostics/log.ts';
import { BootstrapClient } from '../../interprocess/queue/bootstrap.ts';
import { DEFAULT_QUEUE_CAPACITY } from '../../interprocess/queue/channel.ts';
import { type float2, World } from '../model/index.ts';
import { submitFrameWithPhoto } from '../render/photo.ts';
import { Publisher } from '../render/publisher.ts';
import { RendererLink } from '../render/renderer-link.ts';
import { endRenderer, setResolution, showLoadingProgress } from '../render/window.ts';
import { Input } from '../view/input.ts';
import { FEATURES } from './features.ts';
import { fillWorld } from './open-files.ts';
import { saveScreenshot } from './screenshot.ts';

export interface AppOptions {
  readonly shmprefix: string;
  readonly files: readonly string[];
  readonly headless?: boolean;
  readonly size?: float2;
  readonly frames?: number;
  readonly screenshot?: string;
  readonly empty?: boolean;
}

const FIXED_STEP: number = 1 / 60;
/** After a stall, things go on from where they were and do not leap. */
const MAX_STEP = 0.25;

export class App {
  readonly world = new World();
  readonly input: Input = this.world.service(Input);
  readonly link: RendererLink;
  readonly publisher: Publisher;
  /** Run after each update of the world, while the input's events are still there. */
  readonly onUpdate: (() => void)[] = [];
  /** Run, in turn, when the app ends in good order. */
  readonly onClose: (() => void | Promise<void>)[] = [];
  private readonly launcher: BootstrapClient;
  private isClosing = false;

  constructor(readonly options: AppOptions) {
    this.launcher = new BootstrapClient(options.shmprefix);
    this.link = new RendererLink(options.shmprefix);
    this.publisher = new Publisher(this.link, this.world);
    this.link.on('RendererShutdownRequest', () => this.close());
    this.world.reportProblem = (message, cause) => {
      tellUser(message.split('\n')[0]);
      if (cause) log.warn(detailOf(cause));
    };
    if (options.size) this.input.windowSize = options.size;
  }

  /** Ends the app after the present frame. */
  close(): void {
    this.isClosing = true;
  }

  async run(): Promise<void> {
    const { headless, screenshot, frames = headless && screenshot ? 1 : undefined } = this.options;
    try {
      await this.start();
      if (frames) await this.runFixedSteps(frames);
      else await this.runInRealTime();
      await this.finish();
      this.launcher.shutdown();
      endRenderer(this.link);
    } finally {
      this.link.close();
      this.launcher.close();
    }
  }

  /** The world is filled while the renderer starts. */
  private async start(): Promise<void> {
    const { link, options } = this;
    let isListening = false;
    const connect = async (): Promise<void> => {
      await this.launcher.startRenderer(link.name, DEFAULT_QUEUE_CAPACITY);
      await link.handshake('Antinode');
      isListening = true;
    };
    const showProgress = (message: string, share: number): void => {
      tellUser(message);
      if (isListening) showLoadingProgress(link, share, message);
    };
    await Promise.all([connect(), fillWorld(this.world, options, showProgress)]);
    for (const feature of FEATURES) await feature(this);
    await this.publisher.begin();
    if (options.size && !options.headless) setResolution(link, options.size, false);
  }

  /** Each frame waits for its assets, so that the same command always gives the same picture. */
  private async runFixedSteps(count: number): Promise<void> {
    this.world.scheduler.applyChanges();
    await this.world.assets.settled();
    await this.publisher.uploadEverything();
    for (let frame = 1; frame <= count && !this.isClosing; frame++) {
      this.update(FIXED_STEP);
      await this.publisher.assets.settled();
      await this.publisher.submitFrame();
    }
  }

  private async runInRealTime(): Promise<void> {
    let previous = performance.now();
    while (!this.isClosing) {
      const now = performance.now();
      this.update(Math.min((now - previous) / 1000, MAX_STEP));
      previous = now;
      await this.publisher.submitFrame();
      // A window sets the pace by itself; a headless renderer would take all that it is given.
      if (this.options.headless) await sleep(Math.max(0, now + 1000 * FIXED_STEP - performance.now()));
    }
  }

  private update(seconds: number): void {
    this.world.update(seconds);
    for (const action of this.onUpdate) action();
    this.input.clearEvents();
  }

  private async finish(): Promise<void> {
    const { screenshot, size = this.input.windowSize } = this.options;
    for (const action of this.onClose) await action();
    if (!screenshot) return;
    await this.world.assets.settled();
    await this.publisher.uploadEverything();
    await saveScreenshot(screenshot, await submitFrameWithPhoto(this.publisher, size), size);
  }
}
