import { type Finding, findingOf } from '../finding.ts';
import { HAND_EXTENSION } from './input/profiles.ts';
import { offeredExtensions } from './runtime.ts';

/** It asks for no headset, since that would start the runtime. */
export function probeVr(): Finding {
  process.env.XR_LOADER_DEBUG ??= 'none';
  const finding = findingOf(
    () => `an OpenXR runtime with Vulkan${offeredExtensions().includes(HAND_EXTENSION) ? ' and hand tracking' : ''}`,
    'Update the runtime.',
  );
  return finding.ok ? finding : { ...finding, remedy: `${finding.remedy} Only VR needs it.` };
}
