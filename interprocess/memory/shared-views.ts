import { messageOf } from '../../diagnostics/errors.ts';
import { ProtocolError, type Row, type RowClass, type SharedMemoryBufferDescriptor } from '../protocol/index.ts';
import { MappedFile } from './mapped-file.ts';

const NOTHING: DataView<ArrayBuffer> = new DataView(new ArrayBuffer(0));

export function sharedBufferName(prefix: string, bufferId: number): string {
  return `${prefix}_${(bufferId >>> 0).toString(16).toUpperCase()}`;
}

/** Turns descriptors into views. Each method throws `ProtocolError` for a range that is not there. */
export abstract class SharedMemory {
  protected abstract bufferOf(descriptor: SharedMemoryBufferDescriptor): ArrayBuffer;

  private checkedBuffer(descriptor: SharedMemoryBufferDescriptor): ArrayBuffer {
    const { bufferId, offset, length } = descriptor;
    const buffer = this.bufferOf(descriptor);
    if (offset < 0 || length < 0 || offset + length > buffer.byteLength) {
      throw new ProtocolError(
        `bytes ${offset} to ${offset + length} lie outside shared buffer ${bufferId} of ${buffer.byteLength} bytes`,
      );
    }
    return buffer;
  }

  /** The range may start at any byte, so wider typed arrays over it are not safe. */
  bytes(descriptor: SharedMemoryBufferDescriptor): Uint8Array<ArrayBuffer> {
    if (descriptor.length === 0) return new Uint8Array(NOTHING.buffer);
    return new Uint8Array(this.checkedBuffer(descriptor), descriptor.offset, descriptor.length);
  }

  view(descriptor: SharedMemoryBufferDescriptor): DataView {
    if (descriptor.length === 0) return NOTHING;
    return new DataView(this.checkedBuffer(descriptor), descriptor.offset, descriptor.length);
  }

  rows<R extends Row>(rowClass: RowClass<R>, descriptor: SharedMemoryBufferDescriptor): R {
    return new rowClass(this.view(descriptor));
  }
}

/** The renderer's side: maps the host's buffers on first use and never deletes one. */
export class SharedViews extends SharedMemory {
  private readonly files = new Map<number, MappedFile>();

  constructor(private readonly prefix: string) {
    super();
  }

  protected bufferOf({ bufferId, bufferCapacity }: SharedMemoryBufferDescriptor): ArrayBuffer {
    let file = this.files.get(bufferId);
    if (!file) {
      if (bufferCapacity <= 0) throw new ProtocolError(`shared buffer ${bufferId} has a capacity of ${bufferCapacity}`);
      try {
        file = new MappedFile(sharedBufferName(this.prefix, bufferId), bufferCapacity, false);
      } catch (error) {
        throw new ProtocolError(messageOf(error));
      }
      this.files.set(bufferId, file);
    }
    return file.buffer;
  }

  free(bufferId: number): void {
    this.files.get(bufferId)?.close();
    this.files.delete(bufferId);
  }

  close(): void {
    for (const bufferId of this.files.keys()) this.free(bufferId);
  }
}
