import { promisify } from 'node:util';
import koffi from 'koffi';
import type { Pointer } from '../../interprocess/native/system-library.ts';
import type { VideoAudioTrack } from '../../interprocess/protocol/index.ts';
import { VIDEO_CAPS } from './frame-layout.ts';
import { FORMAT_TIME, glib, gObject, gst, MINI_OBJECT_BYTES, makeElement, NANOSECONDS, readOut } from './gstreamer.ts';
import { Track } from './track.ts';

const STATE = { null: 1, playing: 4 } as const;
const MESSAGE = { error: 1 << 1, element: 1 << 15, asyncDone: 1 << 21 } as const;
const FLUSHING_ACCURATE_SEEK = 3;
const CHANNEL_COUNT = 2;
const GError = koffi.struct({ domain: 'uint32_t', code: 'int', message: 'const char *' });

// Both can block for as long as a server takes, so they run beside the thread that serves all videos.
const setState = promisify(gst.element_set_state.async);
const seekSimple = promisify(gst.element_seek_simple.async);

/** Debian's package for a kind of media, or for `http`. The first row that fits counts. */
const PLUGIN_PACKAGES: readonly (readonly [RegExp, string])[] = [
  [/^https?$|matroska|webm|quicktime|msvideo|x-flv|x-vp[89]$/, 'gstreamer1.0-plugins-good'],
  [/ogg|theora|vorbis|opus/, 'gstreamer1.0-plugins-base'],
  [/x-hls|dash|mpegts|x-av1/, 'gstreamer1.0-plugins-bad'],
  [/^(video|audio)\//, 'gstreamer1.0-libav'],
];

/** A `playbin` that decodes one source into two tracks, as fast as they are emptied. */
export class Pipeline {
  readonly video: Track = new Track(VIDEO_CAPS, 3);
  readonly audio: Track;
  /** Whether the source is open, and what it holds is known. */
  isOpen = false;
  private readonly playbin: Pointer = makeElement('playbin', { flags: 'video+audio+deinterlace' });
  private readonly bus: Pointer = gst.element_get_bus(this.playbin);
  /** Calls that block run one after another. */
  private work: Promise<unknown>;

  constructor(
    private readonly uri: string,
    private readonly sampleRate: number,
  ) {
    const format = `format=F32LE,layout=interleaved,channels=${CHANNEL_COUNT},rate=${sampleRate}`;
    this.audio = new Track(`audio/x-raw,${format}`, 32);
    gObject.object_set(this.playbin, 'uri', 'const char *', uri, 'void *', null);
    gObject.object_set(this.playbin, 'video-sink', 'void *', this.video.sink, 'void *', null);
    gObject.object_set(this.playbin, 'audio-sink', 'void *', this.audio.sink, 'void *', null);
    this.work = setState(this.playbin, STATE.playing);
  }

  get isRemote(): boolean {
    return !this.uri.startsWith('file:');
  }

  get hasVideo(): boolean {
    return this.count('n-video') > 0;
  }

  /** In seconds; infinite if the source does not say, or cannot seek. */
  get length(): number {
    const query: Pointer = gst.query_new_seeking(FORMAT_TIME);
    gst.element_query(this.playbin, query);
    const isSeekable = readOut('int', (out) => gst.query_parse_seeking(query, null, out, null, null));
    gst.mini_object_unref(query);
    const duration = Number(readOut('int64_t', (out) => gst.element_query_duration(this.playbin, FORMAT_TIME, out)));
    return isSeekable && duration > 0 ? duration / NANOSECONDS : Number.POSITIVE_INFINITY;
  }

  get orientation(): string | null {
    return this.tagOf('video', 0, 'image-orientation');
  }

  get audioTracks(): VideoAudioTrack[] {
    return Array.from({ length: this.count('n-audio') }, (_, index) => ({
      index,
      channelCount: CHANNEL_COUNT,
      sampleRate: this.sampleRate,
      name: this.tagOf('audio', index, 'title'),
      languageCode: this.tagOf('audio', index, 'language-code'),
    }));
  }

  /** Returns whether that is another track than before. */
  chooseAudioTrack(index: number): boolean {
    if (index === this.count('current-audio')) return false;
    gst.util_set_object_arg(this.playbin, 'current-audio', String(index));
    return true;
  }

  /** Throws if the clip cannot go on. `warn` hears of sound that is left out. */
  readMessages(warn: (cause: string) => void): void {
    for (let message: Pointer | null = gst.bus_pop(this.bus); message; message = gst.bus_pop(this.bus)) {
      try {
        const type: number = koffi.decode(message, MINI_OBJECT_BYTES, 'int');
        if (type === MESSAGE.asyncDone) this.isOpen = true;
        else if (type === MESSAGE.element) checkPlugins(gst.message_get_structure(message), warn);
        else if (type === MESSAGE.error) throw new Error(this.causeOf(message));
      } finally {
        gst.mini_object_unref(message);
      }
    }
  }

  /** Leave the tracks alone until it resolves. */
  async seek(seconds: number): Promise<void> {
    const nanoseconds = Math.round(seconds * NANOSECONDS);
    this.video.reset(seconds);
    this.audio.reset(seconds);
    this.work = this.work.then(() => seekSimple(this.playbin, FORMAT_TIME, FLUSHING_ACCURATE_SEEK, nanoseconds));
    await this.work;
  }

  async close(): Promise<void> {
    await this.work;
    await setState(this.playbin, STATE.null);
    this.video.free();
    this.audio.free();
    gst.object_unref(this.bus);
    gst.object_unref(this.playbin);
  }

  private count(property: string): number {
    return readOut('int', (out) => gObject.object_get(this.playbin, property, 'void *', out, 'void *', null));
  }

  private tagOf(kind: 'video' | 'audio', index: number, tag: string): string | null {
    const tags = readOut<Pointer | null>('void *', (out) =>
      gObject.signal_emit_by_name(this.playbin, `get-${kind}-tags`, 'int', index, 'void *', out),
    );
    if (!tags) return null;
    const value: (string | null)[] = [null];
    gst.tag_list_peek_string_index(tags, tag, 0, value);
    gst.mini_object_unref(tags);
    return value[0];
  }

  private causeOf(message: Pointer): string {
    const error = readOut<Pointer>('void *', (out) => gst.message_parse_error(message, out, null));
    const { domain, message: text } = koffi.decode(error, GError);
    glib.error_free(error);
    const detail = String(text).split('\n')[0].replace(/\.$/, '');
    if (this.isRemote) return `the stream failed (${detail}). Check its address and its server.`;
    return glib.quark_to_string(domain).includes('resource')
      ? `it cannot be read (${detail}). Check the file.`
      : `it is damaged, or no video (${detail}). Replace the file.`;
  }
}

/** A clip goes on without its sound or its subtitles, but not without its picture. */
function checkPlugins(structure: Pointer | null, warn: (cause: string) => void): void {
  if (!structure || !gst.structure_has_name(structure, 'missing-plugin')) return;
  const media: string =
    gst.structure_get_string(structure, 'type') === 'decoder'
      ? gst.structure_get_name(gst.caps_get_structure(gst.value_get_caps(gst.structure_get_value(structure, 'detail')), 0))
      : gst.structure_get_string(structure, 'detail');
  const remedy = PLUGIN_PACKAGES.find(([pattern]) => pattern.test(media))?.[1];
  if (!remedy) return;
  const cause = `GStreamer has no ${gst.structure_get_string(structure, 'name')}. Install ${remedy}.`;
  if (!media.startsWith('audio/')) throw new Error(cause);
  warn(cause);
}
