import { messageOf } from '../../diagnostics/errors.ts';
import type { Finding } from '../display/probe.ts';
import { NoVr } from './native/openxr.ts';
import { offeredExtensions } from './runtime.ts';

/** It asks for no headset, since that would start the runtime. */
export function probeVr(): Finding {
  process.env.XR_LOADER_DEBUG ??= 'none';
  try {
    const hands = offeredExtensions().includes('XR_EXT_hand_tracking') ? ' and hand tracking' : '';
    return { ok: true, detail: `an OpenXR runtime with Vulkan${hands}` };
  } catch (error) {
    const { detail, remedy } =
      error instanceof NoVr ? error : { detail: messageOf(error), remedy: 'Update the runtime.' };
    return { ok: false, detail, remedy: `${remedy} Only VR needs it.` };
  }
}
