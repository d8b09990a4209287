/** The headset's thread. It keeps the runtime's frames going at their own pace, whatever the frame thread does. */

import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../diagnostics/errors.ts';
import { nap } from '../nap.ts';
import { ControllerMapping } from './input/controller-states.ts';
import type { FromHeadset, LentPicture, ToHeadset } from './messages.ts';
import { Cleanup } from './native/foreign.ts';
import { Runtime } from './runtime.ts';
import { XrSession } from './session.ts';

const IDLE_MS = 20;
const FIRST_RETRY_MS = 1000;
const SLOWEST_RETRY_MS = 16_000;

const port = parentPort as MessagePort;
const tell = (message: FromHeadset): void => port.postMessage(message);
/** They outlast a session, since the host goes on knowing the controllers. */
const mappings: readonly ControllerMapping[] = [new ControllerMapping(0), new ControllerMapping(1)];
let isClosing = false;
let hasOpened = false;

/** Of the pictures that have come, only the newest is shown, and only by a frame. All are given back. */
function readMessages(session: XrSession | null, frameTime: bigint | null = null): void {
  let newest: LentPicture | null = null;
  let lentCount = 0;
  try {
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
      const message: ToHeadset = next.message;
      if (message.kind === 'picture') {
        newest = message;
        lentCount++;
      } else if (message.kind === 'haptics') {
        session?.devices.vibrate(message.output);
      } else if (message.kind === 'blank') {
        newest = null;
        session?.blank();
      } else {
        isClosing = true;
        session?.requestExit();
      }
    }
    if (newest && frameTime !== null) session?.show(newest, frameTime);
  } finally {
    for (; lentCount > 0; lentCount--) tell({ kind: 'released' });
  }
}

function idle(session: XrSession | null, ms: number): void {
  for (const end = performance.now() + ms; performance.now() < end; ) {
    nap(IDLE_MS);
    readMessages(session);
    if (isClosing) return;
  }
}

function serve(session: XrSession): void {
  for (session.handleEvents(); !session.hasExited; session.handleEvents()) {
    if (session.isRunning) {
      const frameTime = session.beginFrame();
      readMessages(session, frameTime);
      session.endFrame(frameTime);
    } else {
      idle(session, IDLE_MS);
    }
  }
}

/** Returns how the attempt went. */
function connect(): 'refused' | 'lost' | 'exited' {
  const cleanup = new Cleanup();
  let session: XrSession | null = null;
  try {
    const runtime = new Runtime(cleanup);
    session = new XrSession(runtime, workerData.largestSide, mappings, tell);
    hasOpened = true;
    tell({ kind: 'opened', shape: session.swapchain.shape, description: `${runtime.headset.name} on ${runtime.name}` });
    serve(session);
    if (!isClosing) tell({ kind: 'ended', cause: 'the runtime has ended the session', willRetry: false });
    return 'exited';
  } catch (error) {
    if (session || !hasOpened) tell({ kind: 'ended', cause: messageOf(error), willRetry: hasOpened });
    return session ? 'lost' : 'refused';
  } finally {
    if (session) tell({ kind: 'note', text: session.summary });
    cleanup.run();
  }
}

for (let retryMs = FIRST_RETRY_MS; !isClosing; ) {
  const outcome = connect();
  if (outcome === 'exited' || !hasOpened || isClosing) break;
  retryMs = outcome === 'lost' ? FIRST_RETRY_MS : Math.min(retryMs * 2, SLOWEST_RETRY_MS);
  idle(null, retryMs);
}
