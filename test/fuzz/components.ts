import '../../host/components/index.ts';
import { componentTypes, isOpen, tryClose } from '../../host/link/type-names.ts';
import { float3, Slot } from '../../host/model/index.ts';

/** Every component, with some type for a generic one. */
export function attachableTypes() {
  return componentTypes().flatMap((type) =>
    isOpen(type) ? (tryClose(type, []) ?? tryClose(type, [float3]) ?? tryClose(type, [Slot]) ?? []) : type,
  );
}
