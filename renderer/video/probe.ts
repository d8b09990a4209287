/** For `antinode doctor`. Importing this loads GStreamer, and throws if it is not installed. */
import { gst, startGstreamer } from './gstreamer.ts';

/** What videos commonly need, each with the elements that can give it. */
const ABILITIES: Record<string, readonly string[]> = {
  playback: ['uridecodebin'],
  WebM: ['matroskademux'],
  MP4: ['qtdemux'],
  VP8: ['vp8dec', 'avdec_vp8'],
  VP9: ['vp9dec', 'avdec_vp9'],
  'H.264': ['avdec_h264', 'openh264dec', 'vah264dec', 'vtdec', 'd3d11h264dec'],
  AAC: ['avdec_aac', 'faad', 'fdkaacdec'],
  Opus: ['opusdec'],
  'WebM alpha': ['vp8alphadecodebin'],
  http: ['souphttpsrc', 'curlhttpsrc'],
};

function hasElement(name: string): boolean {
  const factory = gst.element_factory_find(name);
  if (factory) gst.object_unref(factory);
  return Boolean(factory);
}

/** Throws if something common cannot be played. */
export function describeGstreamer(): string {
  startGstreamer();
  const version = Array.from({ length: 4 }, () => new Uint32Array(1));
  gst.version(...version);
  const name = `GStreamer ${version.slice(0, 3).join('.')}`;
  const lacking = Object.keys(ABILITIES).filter((ability) => !ABILITIES[ability].some(hasElement));
  if (lacking.length > 0) throw new Error(`${name} lacks ${lacking.join(', ')}`);
  return `${name} with ${Object.keys(ABILITIES).slice(1).join(', ')}`;
}
