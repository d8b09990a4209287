import { chmodSync, readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { interprocessDirectory, MappedFile } from '../../interprocess/memory/mapped-file.ts';
import { startApp, until } from '../support/app.ts';

const modeOf = (path) => (statSync(path).mode & 0o777).toString(8);

function plant(name) {
  const path = join(interprocessDirectory(), `${name}.qu`);
  writeFileSync(path, Buffer.alloc(64));
  chmodSync(path, 0o666);
  return path;
}

test("a run's queues, buffers, semaphores and sockets are the user's alone, whatever the umask", async () => {
  const umask = process.umask(0);
  const app = startApp(['--empty', '--headless', '--relay'], { env: { ANTINODE_GPU: 'null' } });
  process.umask(umask);
  await app.pidOf('host');
  const prefix = /-shmprefix (\w+)/.exec(app.log('bootstrapper'))[1];
  const paths = () =>
    [interprocessDirectory(), '/dev/shm'].flatMap((folder) =>
      readdirSync(folder).flatMap((name) => (name.includes(prefix) ? join(folder, name) : [])),
    );
  const kinds = [/PrimaryA\.qu$/, /_0\.qu$/, /\/sem\./, /launcher\.sock$/, /host\.sock$/, /antinode-run$/];
  await until(() => kinds.every((kind) => paths().some((path) => kind.test(path))));
  await vi.waitFor(() => expect(paths().filter((path) => modeOf(path) !== '600')).toEqual([]), { timeout: 60_000 });
});

test('a file that a host left open to others is closed to them', () => {
  const path = plant('open');
  new MappedFile('open', 64, false).close();
  expect(modeOf(path)).toBe('600');
});

test("another user's file, or a link, in a queue's place is refused", () => {
  symlinkSync(plant('target'), join(interprocessDirectory(), 'link.qu'));
  expect(() => new MappedFile('link', 64, true)).toThrow('cannot open shared memory');
  const other = vi.spyOn(process, 'geteuid').mockReturnValue(process.geteuid() + 1);
  onTestFinished(() => other.mockRestore());
  expect(() => new MappedFile('target', 64, true)).toThrow('belongs to another user');
});
