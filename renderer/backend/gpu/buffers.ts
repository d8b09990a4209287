import { RangeAllocator } from '../../../interprocess/memory/range-allocator.ts';
import { ProtocolError } from '../../../interprocess/protocol/index.ts';
import type { Gpu } from './gpu.ts';

const FIRST_CAPACITY_WORDS = 1024;

/** A uniform buffer and its contents. `upload` takes effect for the commands recorded after it. */
export class UniformBuffer {
  readonly buffer: GPUBuffer;
  readonly words: Uint32Array;
  /** The same memory as `words`. */
  readonly floats: Float32Array;
  /** What the buffer will hold once the commands recorded so far have run. */
  private readonly uploaded: Uint32Array;

  constructor(
    private readonly gpu: Gpu,
    label: string,
    wordCount: number,
  ) {
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    this.buffer = gpu.memory.createBuffer('table', { label, size: wordCount * 4, usage });
    this.words = new Uint32Array(wordCount);
    this.floats = new Float32Array(this.words.buffer);
    this.uploaded = new Uint32Array(wordCount);
  }

  /** Most uniforms are the same as in the last frame, and comparing costs far less than a WebGPU call. */
  upload(words: Uint32Array = this.words): void {
    const { uploaded } = this;
    let same = 0;
    while (same < words.length && words[same] === uploaded[same]) same++;
    if (same === words.length) return;
    uploaded.set(words);
    this.gpu.recorder.upload(this.buffer, 0, words);
  }
}

/** A storage buffer that keeps its contents as it grows. Growing replaces `buffer`. */
export class GrowingBuffer {
  buffer: GPUBuffer;
  capacityWords: number = FIRST_CAPACITY_WORDS;

  constructor(
    protected readonly gpu: Gpu,
    private readonly label: string,
    private readonly usage: GPUBufferUsageFlags = 0,
  ) {
    this.buffer = this.create(FIRST_CAPACITY_WORDS);
  }

  /** Throws `ProtocolError` past the device's limit. */
  reserve(wordCount: number): GPUBuffer {
    if (wordCount <= this.capacityWords) return this.buffer;
    const { recorder, maxStorageBytes } = this.gpu;
    if (wordCount * 4 > maxStorageBytes) {
      throw new ProtocolError(`the ${this.label} would exceed this GPU's limit of ${maxStorageBytes} bytes`);
    }
    const old = this.buffer;
    this.buffer = this.create(Math.min(2 ** Math.ceil(Math.log2(wordCount)), Math.floor(maxStorageBytes / 4)));
    this.capacityWords = this.buffer.size / 4;
    recorder.encoder.copyBufferToBuffer(old, 0, this.buffer, 0, old.size);
    recorder.retire(old);
    return this.buffer;
  }

  private create(wordCount: number): GPUBuffer {
    const usage = this.usage | GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    return this.gpu.memory.createBuffer('table', { label: this.label, size: wordCount * 4, usage });
  }
}

/** A stretch of a pool, in words. */
export interface PoolRange {
  readonly start: number;
  readonly length: number;
}

/** A growing buffer that many owners share, so that one binding serves them all. */
export class BufferPool extends GrowingBuffer {
  private readonly ranges = new RangeAllocator(FIRST_CAPACITY_WORDS);

  get usedWords(): number {
    return this.ranges.used;
  }

  allocate(length: number): PoolRange {
    let start = this.ranges.allocate(length);
    if (start < 0) {
      this.reserve(this.capacityWords + length);
      this.ranges.grow(this.capacityWords);
      start = this.ranges.allocate(length);
    }
    return { start, length };
  }

  free({ start, length }: PoolRange): void {
    this.ranges.free(start, length);
  }

  /** Takes effect for the commands recorded after it. */
  upload(word: number, data: Uint32Array): void {
    this.gpu.recorder.upload(this.buffer, word, data);
  }

  /** For bulk data between frames: it skips the recorder's staging copy, and may come straight from shared memory. */
  write(word: number, data: ArrayBufferView<ArrayBuffer>): void {
    // The queue would take this write before a recorded copy from the buffer's previous self.
    this.gpu.recorder.submit();
    this.gpu.device.queue.writeBuffer(this.buffer, word * 4, data.buffer, data.byteOffset, data.byteLength);
  }
}
