import { open, readFile, stat } from 'node:fs/promises';
import { fileProblem, UserError } from '../../diagnostics/errors.ts';
import { hasSignature } from '../../interprocess/binary/byte-reader.ts';
import { BUNDLE_SIGNATURE, checkSize } from '../../interprocess/shader-bundle/container.ts';
import { readShaderBundle } from '../../interprocess/shader-bundle/shader-bundle.ts';
import { SIGNATURE as CAPTURE_SIGNATURE } from '../capture/format.ts';
import type { Report } from './report.ts';

const HEAD_BYTES = 64;

interface Inspector {
  /** `head` is the start of the file. */
  recognises(head: Uint8Array, path: string): boolean;
  /** The report starts with `kind`. An error gives the cause alone; the file is named for it. */
  inspect(path: string): Promise<Report>;
}

/** The first that recognises a file reads it. Heavy modules are imported inside `inspect`. */
const INSPECTORS: Inspector[] = [
  {
    recognises: (head) => hasSignature(head, BUNDLE_SIGNATURE),
    async inspect(path): Promise<Report> {
      checkSize((await stat(path)).size);
      return { kind: 'shader bundle', shaders: readShaderBundle(await readFile(path)) };
    },
  },
  {
    recognises: (head) => hasSignature(head, CAPTURE_SIGNATURE.toString()),
    inspect: async (path) => (await import('../capture/summary.ts')).summariseCapture(path),
  },
];

export async function inspectFile(path: string): Promise<Report> {
  try {
    const head = await readHead(path);
    const inspector = INSPECTORS.find((candidate) => candidate.recognises(head, path));
    if (!inspector) throw new Error('it is not a kind of file that Antinode reads');
    return await inspector.inspect(path);
  } catch (error) {
    throw new UserError(`cannot inspect ${path}: ${fileProblem(error)}`, { cause: error });
  }
}

async function readHead(path: string): Promise<Uint8Array> {
  if (!(await stat(path)).isFile()) throw new Error('it is not a file');
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(new Uint8Array(HEAD_BYTES), 0, HEAD_BYTES, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}
