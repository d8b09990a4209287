/** The peer sent something that breaks the protocol. Receivers log it, skip it and go on. */
export class ProtocolError extends Error {
  override readonly name = 'ProtocolError';
}

/** Runs `action`, and hands a `ProtocolError` to `onProblem`, whose result then stands in. */
export function tolerate<T>(action: () => T, onProblem: (problem: string) => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof ProtocolError)) throw error;
    return onProblem(error.message);
  }
}
