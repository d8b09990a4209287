import { readCommand, writeCommand } from './generated/codecs.ts';
import type { Command } from './generated/types.ts';
import { WireReader, WireWriter } from './wire.ts';

const reader: WireReader = new WireReader();
const writer: WireWriter = new WireWriter();

/** The bytes of one queue message. They are overwritten by the next call: copy them to keep them. */
export function encodeCommand(command: Command): Uint8Array {
  writer.reset();
  writeCommand(writer, command);
  return writer.bytes;
}

/**
 * Throws `ProtocolError` on a malformed message. Trailing bytes are ignored, as the official reader does.
 * The result shares the structs of `previous` that are equal to its own, so neither may be changed.
 */
export function decodeCommand(bytes: Uint8Array, previous?: Command): Command {
  reader.reset(bytes);
  return readCommand(reader, previous);
}
