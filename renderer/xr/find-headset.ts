import { messageOf } from '../../diagnostics/errors.ts';
import { tellUser } from '../../diagnostics/failure.ts';
import { log } from '../../diagnostics/log.ts';
import { HeadOutputDevice } from '../../interprocess/protocol/index.ts';
import type { Headset, HeadsetOpener } from './headset.ts';

const { Autodetect, SteamVR, WindowsMR, Oculus, OculusQuest } = HeadOutputDevice;
const VR_DEVICES: readonly number[] = [SteamVR, WindowsMR, Oculus, OculusQuest];

export const openOpenXr: HeadsetOpener = async (device, onDue) =>
  (await import('./openxr-headset.ts')).OpenXrHeadset.open(device, onDue);

/** Takes a `HeadOutputDevice`. A headless renderer does not go looking for a headset unless it is told to. */
export function wantsHeadset(outputDevice: number, isHeadless: boolean): boolean {
  return VR_DEVICES.includes(outputDevice) || (outputDevice === Autodetect && !isHeadless);
}

/** Gives null, and says why, if there is none. */
export async function findHeadset(outputDevice: number, opening: Promise<Headset>): Promise<Headset | null> {
  try {
    return await opening;
  } catch (error) {
    const message = `staying on the desktop, since ${messageOf(error)}`;
    if (outputDevice === Autodetect) log.info(message);
    else tellUser(message);
    return null;
  }
}

/** The `HeadOutputDevice` to report. */
export function deviceInUse(asked: number, headset: Headset | null): number {
  if (!headset) return HeadOutputDevice.Screen;
  return asked === Autodetect ? SteamVR : asked;
}
