import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import koffi from 'koffi';
import { messageOf } from '../../diagnostics/errors.ts';
import { tellUser } from '../../diagnostics/failure.ts';
import { log } from '../../diagnostics/log.ts';
import { packagePath } from '../../diagnostics/package-root.ts';
import { type FrameSubmitData, make, type VR_InputsState } from '../../interprocess/protocol/index.ts';
import { type Picture, ReadbackPresenter } from '../display/readback-presenter.ts';
import type { Eyes, Headset } from './headset.ts';
import { type FromHeadset, type PictureShape, type Sight, type ToHeadset, untracked } from './messages.ts';

/** SteamVR starts when it is first asked, and takes its time. */
const OPEN_TIMEOUT_MS = 45_000;
const CLOSE_TIMEOUT_MS = 20_000;
/** A runtime that begins no frame for this long no longer sets the pace, or the host would stall with it. */
const SILENCE_MS = 500;
/** More than there can be pictures on their way. */
const SIGHTS_KEPT = 16;

/** The frame thread's side of an OpenXR headset. It never waits for the runtime, and copies no pixel. */
export class OpenXrHeadset implements Headset {
  presenter: ReadbackPresenter;
  inputs: VR_InputsState = untracked(make.VR_InputsState());
  isDue = false;
  private readonly thread: Worker;
  private readonly threadEnded: Promise<void>;
  private isThreadAlive = true;
  private starting: { resolve(): void; reject(error: Error): void } | null = null;
  private sight: Sight | null = null;
  private sightAt = 0;
  /** By picture number. */
  private readonly drawnFor: Sight[] = [];
  /** Each unmaps a picture that the thread has been lent, oldest first. */
  private readonly loans: (() => void)[] = [];
  private isVrActive = false;

  static async open(device: GPUDevice, onDue: () => void): Promise<Headset> {
    // The loader's own account of a missing runtime runs to many lines.
    process.env.XR_LOADER_DEBUG ??= 'none';
    const headset = new OpenXrHeadset(device, onDue);
    let timer: NodeJS.Timeout | undefined;
    try {
      await new Promise<void>((resolve, reject) => {
        headset.starting = { resolve, reject };
        timer = setTimeout(reject, OPEN_TIMEOUT_MS, new Error('the OpenXR runtime hangs. Restart it.'));
      });
      return headset;
    } catch (error) {
      await headset.close();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  private constructor(
    private readonly device: GPUDevice,
    private readonly onDue: () => void,
  ) {
    this.presenter = this.createPresenter({ width: 1, height: 1, format: 'rgba8unorm' });
    const workerData = { largestSide: device.limits.maxTextureDimension2D };
    this.thread = new Worker(packagePath('dist/renderer/xr/thread.js'), { workerData, execArgv: [] });
    this.thread.on('message', (message) => this.receive(message));
    this.thread.on('error', (error) => this.receive({ kind: 'ended', cause: messageOf(error), willRetry: false }));
    this.threadEnded = new Promise((resolve) => this.thread.once('exit', resolve)).then(() => {
      this.isThreadAlive = false;
      for (const release of this.loans.splice(0)) release();
    });
  }

  get isShowing(): boolean {
    return this.sight !== null && (this.isDue || performance.now() - this.sightAt < SILENCE_MS);
  }

  takeEyes(): Eyes | null {
    if (!this.sight || !this.isShowing) return null;
    this.isDue = false;
    this.drawnFor[(this.presenter.newestDrawn + 1) % SIGHTS_KEPT] = this.sight;
    return this.sight.eyes;
  }

  applyOutput({ vrActive, outputState }: FrameSubmitData): void {
    if (this.isVrActive && !vrActive) this.send({ kind: 'blank' });
    this.isVrActive = vrActive;
    const output = outputState?.vr;
    // Lasting sensations come with every frame, and would pile up behind a runtime that hangs.
    const hasPulse = output?.leftController?.vibrateTime || output?.rightController?.vibrateTime;
    if (output && (hasPulse || this.isShowing)) this.send({ kind: 'haptics', output });
  }

  async close(): Promise<void> {
    this.isVrActive = false;
    this.send({ kind: 'close' });
    await Promise.race([this.threadEnded, sleep(CLOSE_TIMEOUT_MS, null, { ref: false })]);
    if (!this.isThreadAlive) return this.retire(this.presenter);
    log.warn('the OpenXR runtime does not let go');
    // On exit, Node would wait for ever for a thread that is inside a foreign call.
    process.once('exit', () => process.kill(process.pid, 'SIGKILL'));
  }

  private send(message: ToHeadset): void {
    this.thread.postMessage(message);
  }

  private receive(message: FromHeadset): void {
    if (message.kind === 'frame') {
      this.inputs = message.inputs;
      this.sight = message.sight;
      this.sightAt = performance.now();
      this.isDue = true;
      if (this.isVrActive) this.onDue();
    } else if (message.kind === 'opened') {
      this.opened(message.shape, message.description);
    } else if (message.kind === 'note') {
      log.info(message.text);
    } else if (message.kind === 'released') {
      this.loans.shift()?.();
    } else {
      this.sight = null;
      this.inputs = untracked(this.inputs);
      if (message.kind === 'ended') this.ended(message.cause, message.willRetry);
    }
  }

  private opened(shape: PictureShape, description: string): void {
    log.info(`the headset is ${description}, with ${shape.width / 2}x${shape.height} pixels an eye`);
    void this.retire(this.presenter);
    this.presenter = this.createPresenter(shape);
    if (this.starting) this.starting.resolve();
    else tellUser('the headset is back.');
    this.starting = null;
  }

  private ended(cause: string, willRetry: boolean): void {
    if (this.starting) this.starting.reject(new Error(cause));
    else if (willRetry) tellUser(`the OpenXR runtime is lost (${cause}). The window goes on until it is back.`);
    else tellUser(`VR is over: ${cause}. The window goes on.`);
  }

  private createPresenter(shape: PictureShape): ReadbackPresenter {
    const presenter: ReadbackPresenter = new ReadbackPresenter(this.device, {
      ...shape,
      continuous: true,
      receive: (picture) => (presenter === this.presenter ? this.lend(picture) : undefined),
    });
    return presenter;
  }

  private async retire(presenter: ReadbackPresenter): Promise<void> {
    await presenter.flush();
    presenter.destroy();
  }

  /** The thread copies straight from the mapped buffer. */
  private async lend({ pixels, number }: Picture): Promise<void> {
    if (!this.isThreadAlive || !this.isVrActive) return;
    const sight = this.drawnFor[number % SIGHTS_KEPT];
    this.send({ kind: 'picture', address: koffi.address(pixels), byteLength: pixels.byteLength, sight });
    await new Promise<void>((release) => this.loans.push(release));
  }
}
