import { UserError } from '../diagnostics/errors.ts';
import { encodingOf } from '../interprocess/binary/text-encoding.ts';

const MAX_LINE_CHARACTERS: number = 2 ** 26;

async function* decode(input: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let pending: Uint8Array = new Uint8Array(0);
  const flush = (stream: boolean): string => {
    decoder ??= new TextDecoder(encodingOf(pending), { fatal: true });
    try {
      return decoder.decode(pending, { stream });
    } catch {
      throw new UserError(`${name} is not valid ${decoder.encoding.toUpperCase()} text. Save it as UTF-8.`);
    } finally {
      pending = new Uint8Array(0);
    }
  };
  for await (const chunk of input) {
    pending = Buffer.concat([pending, chunk]);
    if (decoder || pending.length >= 2) yield flush(true);
  }
  yield flush(false);
}

/** Numbered lines of UTF-8 or UTF-16 text as they arrive, whatever their line ends. */
export async function* readLines(input: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<[number, string]> {
  let number = 1;
  let line = '';
  let afterReturn = false;
  for await (const text of decode(input, name)) {
    if (text === '') continue;
    const [first, ...later] = (afterReturn ? text.replace(/^\n/, '') : text).split(/\r\n|\r|\n/);
    afterReturn = text.endsWith('\r');
    line += first;
    if (line.length > MAX_LINE_CHARACTERS) {
      throw new UserError(`${name} line ${number} is longer than ${MAX_LINE_CHARACTERS} characters`);
    }
    for (const next of later) {
      yield [number++, line];
      line = next;
    }
  }
  if (line !== '') yield [number, line];
}
