import type { RenderVector2, TouchState } from '../../../interprocess/protocol/index.ts';
import { type EventHandlers, EventType } from './events.ts';

interface Finger {
  readonly touchId: number;
  /** From 0 to 1, from the top left. */
  x: number;
  y: number;
  pressure: number;
  lifted: boolean;
  reported: boolean;
}

/** A touch is pressing for at least one frame, and then lifted for exactly one. */
export class Touches {
  readonly handlers: EventHandlers = {
    [EventType.FingerDown]: (event) => {
      const finger = { touchId: this.nextId++, x: 0, y: 0, pressure: 0, lifted: false, reported: false };
      this.fingers.push(finger);
      this.onScreen.set(fingerKey(event), finger);
      this.move(event);
    },
    [EventType.FingerMotion]: (event) => this.move(event),
    [EventType.FingerUp]: (event) => {
      this.move(event);
      const finger = this.onScreen.get(fingerKey(event));
      if (finger) finger.lifted = true;
      this.onScreen.delete(fingerKey(event));
    },
  };
  private fingers: Finger[] = [];
  private readonly onScreen: Map<string, Finger> = new Map();
  private nextId = 1;

  /** Unlike the mouse, the stock renderer gives touches in pixels from the bottom left. */
  take(windowSize: RenderVector2): TouchState[] {
    const touches = this.fingers.map(({ touchId, x, y, pressure, lifted, reported }) => ({
      touchId,
      position: { x: x * windowSize.x, y: (1 - y) * windowSize.y },
      isPressing: !(lifted && reported),
      pressure,
    }));
    this.fingers = this.fingers.filter((_, index) => touches[index].isPressing);
    for (const finger of this.fingers) finger.reported = true;
    return touches;
  }

  private move(event: Buffer): void {
    const finger = this.onScreen.get(fingerKey(event));
    if (!finger) return;
    finger.x = event.readFloatLE(24);
    finger.y = event.readFloatLE(28);
    finger.pressure = event.readFloatLE(40);
  }
}

/** The ids of the device and of the finger on it. */
function fingerKey(event: Buffer): string {
  return event.toString('hex', 8, 24);
}
