import { messageOf } from '../../../diagnostics/errors.ts';
import { log } from '../../../diagnostics/log.ts';

/** glibc's numbers for the parameters of `mallopt`. */
const TRIM_THRESHOLD = -1;
const MMAP_THRESHOLD = -3;
const MIB: number = 2 ** 20;

/**
 * lavapipe allocates and frees tens of megabytes in a frame of dense meshes. By default glibc hands those pages back to
 * the kernel each time, and faulting them in again takes a sixth of the frame.
 */
export async function keepFreedPages(): Promise<void> {
  if (process.platform !== 'linux') return;
  try {
    const { default: koffi } = await import('koffi');
    const mallopt = koffi.load('libc.so.6').func('int mallopt(int parameter, int value)');
    mallopt(TRIM_THRESHOLD, 64 * MIB);
    // Setting one of the two stops the other from adapting.
    mallopt(MMAP_THRESHOLD, 4 * MIB);
  } catch (error) {
    log.debug(`the C library's heap is left as it is: ${messageOf(error)}`);
  }
}
