/** Records where files usually go: opened into a world, saved from one, uploaded and downloaded. */
import { fileProblem, UserError } from '../../diagnostics/errors.ts';
import { hasSignature } from '../../interprocess/binary/byte-reader.ts';
import { Gatherer } from '../assets/gather/gatherer.ts';
import { type Build, type ImportReporter, readHead, ZIP_SIGNATURE } from '../import/file-kind.ts';
import { importFile } from '../import/import-file.ts';
import { type Slot, World } from '../model/index.ts';
import { loadEntries } from '../persistence/load.ts';
import { makePackage } from '../persistence/package.ts';
import { readZip, writeZip, type ZipEntries } from '../persistence/zip.ts';
import { required } from './account.ts';
import type { CloudClient, Output } from './client.ts';
import { CloudError } from './errors.ts';
import { CloudLink } from './link.ts';
import { downloadRecord, uploadRecord } from './records.ts';

export async function loadRecord(world: World, url: string, reporter: ImportReporter): Promise<Build> {
  const client = required(world.service(CloudLink).client);
  const gatherer = world.service(Gatherer);
  const entries = await downloadRecord(client, url, 'resdb', (hash) => gatherer.gather(`resdb:///${hash}`));
  return loadEntries(entries, reporter);
}

export async function recordExists(world: World, url: string): Promise<boolean> {
  const client = required(world.service(CloudLink).client);
  return client.call('getRecord', { record: url }).then(
    () => true,
    (error) => (error instanceof CloudError && error.reason === 'notFound' ? false : Promise.reject(error)),
  );
}

export async function saveRecord(world: World, url: string, entries: ZipEntries): Promise<void> {
  await uploadRecord(required(world.service(CloudLink).client), url, entries, (text) => world.reportProblem(text));
}

/** A package goes as it is. Anything else is imported first. */
export async function uploadFile(
  client: CloudClient,
  path: string,
  record: string,
  tell: (message: string) => void,
): Promise<Output<'putRecord'>> {
  const imported = (): Promise<Slot> => importFile(Object.assign(new World(), { reportProblem: tell }), path, tell);
  try {
    const isPackage = hasSignature(await readHead(path), ZIP_SIGNATURE);
    const entries = await (isPackage ? readZip(path) : makePackage(await imported(), 'antinode'));
    return await uploadRecord(client, record, entries, tell);
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(`cannot upload ${path}: ${fileProblem(error)}`);
  }
}

export async function downloadFile(client: CloudClient, record: string, path: string): Promise<void> {
  await writeZip(path, await downloadRecord(client, record, 'packdb')).catch((error) => {
    throw new UserError(`cannot write ${path}: ${fileProblem(error)}`);
  });
}
