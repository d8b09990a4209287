import koffi from 'koffi';
import type { Pointer } from '../../interprocess/native/system-library.ts';
import { appSink, FORMAT_TIME, gst, MINI_OBJECT_BYTES, makeElement, NANOSECONDS } from './gstreamer.ts';

const BUFFER_TIME_OFFSET: number = MINI_OBJECT_BYTES + 8;
const BUFFER_DURATION_OFFSET: number = MINI_OBJECT_BYTES + 24;

/** One decoded frame, or one stretch of sound. Its holder must `free` it. */
export class Sample {
  /** Seconds into the clip. */
  readonly start: number;
  readonly end: number;
  private readonly buffer: Pointer;

  /** A sample without a time is taken to follow the one that ended at `previousEnd`. */
  constructor(
    private readonly handle: Pointer,
    previousEnd: number,
  ) {
    this.buffer = gst.sample_get_buffer(handle);
    const stamp = koffi.decode(this.buffer, BUFFER_TIME_OFFSET, 'int64_t');
    const time = Number(gst.segment_to_stream_time(gst.sample_get_segment(handle), FORMAT_TIME, stamp));
    const duration = Number(koffi.decode(this.buffer, BUFFER_DURATION_OFFSET, 'int64_t'));
    this.start = time < 0 ? previousEnd : time / NANOSECONDS;
    this.end = this.start + Math.max(duration, 0) / NANOSECONDS;
  }

  get caps(): Pointer {
    return gst.sample_get_caps(this.handle);
  }

  get bytes(): number {
    return gst.buffer_get_size(this.buffer);
  }

  copyTo(target: Pointer | Uint8Array, maxBytes: number): void {
    gst.buffer_extract(this.buffer, 0, target, maxBytes);
  }

  free(): void {
    gst.mini_object_unref(this.handle);
  }
}

/** The picture or the sound of a clip. Its decoder runs a few samples ahead, and then waits until one is taken. */
export class Track {
  readonly sink: Pointer;
  /** Where the latest sample that was taken ends, or else the latest seek. */
  takenUntil = 0;
  private upcoming: Sample | null = null;

  constructor(caps: string, samplesAhead: number) {
    const properties = { caps, sync: 'false', 'max-buffers': String(samplesAhead), 'enable-last-sample': 'false' };
    this.sink = makeElement('appsink', properties);
  }

  /** Null while the decoder is behind, and at the end. The track still owns it. */
  get next(): Sample | null {
    if (this.upcoming) return this.upcoming;
    const handle: Pointer | null = appSink.try_pull_sample(this.sink, 0);
    this.upcoming = handle ? new Sample(handle, this.takenUntil) : null;
    return this.upcoming;
  }

  get hasEnded(): boolean {
    return !this.next && appSink.is_eos(this.sink) !== 0;
  }

  /** The next sample, if it starts by `time`. */
  take(time: number): Sample | null {
    const sample = this.next;
    if (!sample || sample.start > time) return null;
    this.upcoming = null;
    this.takenUntil = sample.end;
    return sample;
  }

  /** Call it for a seek to `time`. */
  reset(time: number): void {
    this.upcoming?.free();
    this.upcoming = null;
    this.takenUntil = time;
  }

  free(): void {
    this.reset(0);
    gst.object_unref(this.sink);
  }
}
