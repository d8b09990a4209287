/** Appends little-endian values to a buffer that grows. */
export class ByteWriter {
  length = 0;
  private buffer: Buffer = Buffer.allocUnsafeSlow(1024);

  /** A view of what has been written. */
  get result(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  u8(value: number): void {
    this.room(1)[this.length++] = value;
  }
  u16(value: number): void {
    this.length = this.room(2).writeUInt16LE(value, this.length);
  }
  i32(value: number): void {
    this.length = this.room(4).writeInt32LE(value, this.length);
  }
  i64(value: bigint): void {
    this.length = this.room(8).writeBigInt64LE(value, this.length);
  }
  f32(value: number): void {
    this.length = this.room(4).writeFloatLE(value, this.length);
  }
  f64(value: number): void {
    this.length = this.room(8).writeDoubleLE(value, this.length);
  }

  /** Seven bits a byte, low bits first. */
  varint(value: number): void {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.u8((rest % 128) + 128);
    this.u8(rest);
  }

  bytes(view: ArrayBufferView): void {
    this.room(view.byteLength).set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), this.length);
    this.length += view.byteLength;
  }

  /** UTF-8, with no length or terminator. */
  text(text: string): void {
    const buffer = this.room(text.length * 3);
    // For short ASCII, as keys are, a loop is several times faster than the call into Node.
    let index = 0;
    for (; index < text.length && index < 48 && text.charCodeAt(index) < 128; index++) {
      buffer[this.length++] = text.charCodeAt(index);
    }
    if (index < text.length) this.length += buffer.write(text.slice(index), this.length);
  }

  setU8(position: number, value: number): void {
    this.buffer[position] = value;
  }
  setI32(position: number, value: number): void {
    this.buffer.writeInt32LE(value, position);
  }

  private room(extra: number): Buffer {
    if (this.length + extra > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(this.length + extra, this.buffer.length * 2));
      larger.set(this.result);
      this.buffer = larger;
    }
    return this.buffer;
  }
}
