import { readCommand, writeCommand } from './generated/codecs.ts';
import type { Command } from './generated/types.ts';
import { WireReader, WireWriter } from './wire.ts';

const writer: WireWriter = new WireWriter();

/** The bytes of one queue message. They are overwritten by the next call: copy them to keep them. */
export function encodeCommand(command: Command): Uint8Array {
  writer.reset();
  writeCommand(writer, command);
  return writer.bytes;
}

/** Throws `ProtocolError` on a malformed message. Trailing bytes are ignored, as the official reader does. */
export function decodeCommand(bytes: Uint8Array): Command {
  return readCommand(new WireReader(bytes));
}
