import koffi from 'koffi';
import { make } from '../../interprocess/protocol/index.ts';
import { Graphics } from './graphics.ts';
import type { Eye, Eyes, Pose } from './headset.ts';
import { isLocated } from './input/actions.ts';
import type { ControllerMapping } from './input/controller-states.ts';
import { Devices } from './input/devices.ts';
import type { FromHeadset, LentPicture, Sight } from './messages.ts';
import { fill, type Handle, type Int64, receive } from './native/foreign.ts';
import { enumerate, type OpenXr, Xr } from './native/openxr.ts';
import { flipped, headOf, poseOf, USUAL_EYE_HEIGHT } from './poses.ts';
import { PRIMARY_STEREO, type Runtime } from './runtime.ts';
import { Swapchain } from './swapchain.ts';

const STATES = [
  'UNKNOWN',
  'IDLE',
  'READY',
  'SYNCHRONIZED',
  'VISIBLE',
  'FOCUSED',
  'STOPPING',
  'LOSS_PENDING',
  'EXITING',
];
const Event = { InstanceLossPending: 17, SessionStateChanged: 18, ProfileChanged: 52, TrackerConnected: 1000103001 };
const NO_EVENT = 4;
const Space = { Local: 2, Stage: 3 } as const;
const OPAQUE = 1;
/** Predicting further than this adds more jitter than it hides delay. */
const MAX_LEAD_NS = 50e6;

interface XrView {
  readonly pose: Pose;
  readonly fov: { left: number; right: number; up: number; down: number };
}

function eyeOf({ pose, fov }: XrView): Eye {
  const [left, right, bottom, top] = [fov.left, fov.right, fov.down, fov.up].map(Math.tan);
  return { ...flipped(pose), left, right, bottom, top };
}

function viewOf(eye: Eye): XrView {
  const [left, right, down, up] = [eye.left, eye.right, eye.bottom, eye.top].map(Math.atan);
  return { pose: flipped(eye), fov: { left, right, up, down } };
}

/** An OpenXR session: its states, and its frames. Every call may block, so it has a thread to itself. */
export class XrSession {
  readonly swapchain: Swapchain;
  readonly devices: Devices;
  /** Whether frames are to be submitted. */
  isRunning = false;
  /** Whether the user, or `requestExit`, has ended it. */
  hasExited = false;
  private readonly xr: OpenXr;
  private readonly handle: Handle;
  private readonly floor: Handle;
  private readonly blendMode: number;
  /** What the swapchain's newest image was drawn for; null submits no layer. */
  private shown: Sight | null = null;
  private lastEyes: Eyes | null = null;
  /** How much later than the frame that located its eyes a picture has lately been shown. */
  private leadNs = 0;
  private pictureCount = 0;
  private copyMs = 0;

  constructor(
    private readonly runtime: Runtime,
    largestSide: number,
    mappings: readonly ControllerMapping[],
    private readonly tell: (message: FromHeadset) => void,
  ) {
    const { xr, instance, system, cleanup } = runtime;
    const graphics = new Graphics(runtime);
    const info = Xr.SessionCreateInfo({ next: graphics.binding, system });
    this.xr = xr;
    this.handle = cleanup.own(receive(xr.CreateSession, instance, info), xr.DestroySession);
    const hasStage = enumerate(() => 0, xr.EnumerateReferenceSpaces, this.handle).includes(Space.Stage);
    // A runtime that knows no floor measures from where the head started.
    const [kind, height] = hasStage ? [Space.Stage, 0] : [Space.Local, -USUAL_EYE_HEIGHT];
    const floor = Xr.ReferenceSpaceCreateInfo({ kind, pose: poseOf([0, height, 0]) });
    this.floor = receive(xr.CreateReferenceSpace, this.handle, floor);
    const modes = enumerate<number>(() => 0, xr.EnumerateEnvironmentBlendModes, instance, system, PRIMARY_STEREO);
    this.blendMode = modes.includes(OPAQUE) ? OPAQUE : modes[0];
    this.swapchain = new Swapchain(runtime, graphics, this.handle, largestSide);
    this.devices = new Devices(runtime, this.handle, this.floor, mappings, (text) => tell({ kind: 'note', text }));
  }

  get summary(): string {
    const mean = this.copyMs / Math.max(this.pictureCount, 1);
    return `submitted ${this.pictureCount} stereo pictures; copying one took ${mean.toFixed(2)} ms`;
  }

  /** Throws if the runtime announces that it is going. */
  handleEvents(): void {
    for (;;) {
      const event = Xr.EventDataBuffer({ state: 0 }) as { type: number; state: number };
      if (this.xr.PollEvent(this.runtime.instance, event) === NO_EVENT) return;
      if (event.type === Event.InstanceLossPending) throw new Error('it is shutting down');
      if (event.type === Event.SessionStateChanged) this.enter(STATES[event.state]);
      if (event.type === Event.ProfileChanged || event.type === Event.TrackerConnected) this.devices.lookAgain();
    }
  }

  requestExit(): void {
    if (this.isRunning) this.xr.RequestExitSession(this.handle);
    else this.hasExited = true;
  }

  /** Waits for the runtime's next frame, and reports where everything will be. Returns the frame's display time. */
  beginFrame(): bigint {
    const { xr, handle, runtime } = this;
    const frame = fill<{ displayTime: Int64; shouldRender: number }>(Xr.FrameState(), xr.WaitFrame, handle, null);
    xr.BeginFrame(handle, null);
    const frameTime = BigInt(frame.displayTime);
    const time = frameTime + BigInt(Math.round(this.leadNs));
    const located = this.locateEyes(time);
    const eyes = located ?? this.lastEyes;
    this.lastEyes = eyes;
    const headsetState = make.HeadsetState({
      ...(located && headOf(located)),
      isTracking: located !== null,
      batteryLevel: 1,
      headsetManufacturer: runtime.name,
      headsetModel: runtime.headset.name,
    });
    const inputs = make.VR_InputsState({ userPresentInHeadset: true, headsetState, ...this.devices.read(time) });
    if (!frame.shouldRender) this.shown = null;
    this.tell({ kind: 'frame', inputs, sight: frame.shouldRender && eyes ? { eyes, frameTime } : null });
    return frameTime;
  }

  /** Makes a picture the one that this frame and later ones show. */
  show({ address, byteLength, sight }: LentPicture, frameTime: bigint): void {
    const { width, height } = this.swapchain.shape;
    // One that was drawn for an earlier session may have another size.
    if (byteLength !== width * height * 4) return;
    const startedAt = performance.now();
    this.swapchain.write(new Uint8Array(koffi.view(address, byteLength)));
    this.copyMs += performance.now() - startedAt;
    this.pictureCount++;
    this.shown = sight;
    this.leadNs += 0.1 * (Math.min(Math.max(Number(frameTime - sight.frameTime), 0), MAX_LEAD_NS) - this.leadNs);
  }

  /** Submitting no layer would not do: Monado then goes on showing the last picture. */
  blank(): void {
    if (this.shown) this.swapchain.write('black');
  }

  endFrame(displayTime: bigint): void {
    const { handle: swapchain, shape } = this.swapchain;
    const [width, height] = [shape.width / 2, shape.height];
    const views = this.shown?.eyes.map((eye, layer) =>
      Xr.CompositionLayerProjectionView({ ...viewOf(eye), swapchain, width, height, layer }),
    );
    const layers = views ? [Xr.CompositionLayerProjection({ space: this.floor, viewCount: 2, views })] : null;
    const info = Xr.FrameEndInfo({ displayTime, blendMode: this.blendMode, layerCount: layers ? 1 : 0, layers });
    this.xr.EndFrame(this.handle, info);
  }

  private locateEyes(time: bigint): Eyes | null {
    const info = Xr.ViewLocateInfo({ viewConfiguration: PRIMARY_STEREO, time, space: this.floor });
    const state = Xr.ViewState({ flags: 0 });
    const views = [Xr.View<XrView>(), Xr.View<XrView>()];
    this.xr.LocateViews(this.handle, info, state, views.length, [0], views);
    return isLocated(state) ? [eyeOf(views[0]), eyeOf(views[1])] : null;
  }

  private enter(state: string): void {
    this.tell({ kind: 'note', text: `the VR session is ${state}` });
    if (state === 'LOSS_PENDING') throw new Error('it has lost the headset');
    if (state === 'READY') {
      this.xr.BeginSession(this.handle, Xr.SessionBeginInfo({ viewConfiguration: PRIMARY_STEREO }));
      this.isRunning = true;
    } else if (state === 'STOPPING') {
      this.xr.EndSession(this.handle);
      this.isRunning = false;
      this.tell({ kind: 'paused' });
    }
    this.hasExited ||= state === 'EXITING';
  }
}
