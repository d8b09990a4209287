/** The peer sent something that breaks the protocol. Receivers log it, skip it and go on. */
export class ProtocolError extends Error {
  override readonly name = 'ProtocolError';
}
