/** What the frame thread and the headset's thread tell each other. */
import { make, type VR_InputsState, type VR_OutputState } from '../../interprocess/protocol/index.ts';
import type { Eyes } from './headset.ts';

/** Of both eyes together. */
export interface PictureShape {
  readonly width: number;
  readonly height: number;
  readonly format: 'rgba8unorm' | 'bgra8unorm';
}

/** What a picture is drawn for. It comes back with the picture, so that the compositor can make up for later motion. */
export interface Sight {
  readonly eyes: Eyes;
  /** The display time of the frame in which the eyes were located. */
  readonly frameTime: bigint;
}

/** The pixels stay at their address until the answer, `released`. */
export interface LentPicture {
  readonly kind: 'picture';
  readonly address: bigint;
  readonly byteLength: number;
  readonly sight: Sight;
}

export type ToHeadset =
  LentPicture | { readonly kind: 'haptics'; readonly output: VR_OutputState } | { readonly kind: 'blank' | 'close' };

export type FromHeadset =
  | { readonly kind: 'opened'; readonly shape: PictureShape; readonly description: string }
  | { readonly kind: 'frame'; readonly inputs: VR_InputsState; readonly sight: Sight | null }
  | { readonly kind: 'released' | 'paused' }
  | { readonly kind: 'note'; readonly text: string }
  | { readonly kind: 'ended'; readonly cause: string; readonly willRetry: boolean };

/** The same devices, none of them tracked. A host makes its headset from `headsetState`, so there always is one. */
export function untracked(inputs: VR_InputsState): VR_InputsState {
  const gone = { isTracking: false, isDeviceActive: false };
  return {
    ...inputs,
    userPresentInHeadset: false,
    headsetState: make.HeadsetState({ ...inputs.headsetState, isTracking: false }),
    controllers: inputs.controllers.map((controller) => {
      const { $type, deviceID, deviceModel, side, bodyNode } = controller;
      return make[$type]({ deviceID, deviceModel, side, bodyNode });
    }),
    hands: inputs.hands.map((hand) => ({ ...hand, ...gone })),
    trackers: inputs.trackers.map((tracker) => ({ ...tracker, isTracking: false })),
  };
}
