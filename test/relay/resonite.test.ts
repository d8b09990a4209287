import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runApp, startApp, until } from '../support/app.ts';
import { scratchFolder } from '../support/files.ts';
import { fakeInstall, SIZE } from './live.ts';

const QUIET = [...SIZE, '--renderer', 'validate'];
const withHome = (HOME) => ({ HOME, RESONITE_DIR: undefined, STEAM_PATH: undefined });

test('the game is found in a Steam library, adapted with a backup, and started with our arguments', async () => {
  const home = scratchFolder();
  const install = fakeInstall(join(home, 'Jeux à "moi"/steamapps/common/Resonite'));
  mkdirSync(join(home, '.steam/steam/steamapps'), { recursive: true });
  writeFileSync(
    join(home, '.steam/steam/steamapps/libraryfolders.vdf'),
    `\ufeff"libraryfolders"\r\n{\r\n\t"0" { "path"\t\t"/absent" }\r\n\t"1" { "path"\t\t"${home}/Jeux à \\"moi\\"" }\r\n}`,
  );
  const config = join(install, 'Renderite.Host.runtimeconfig.json');
  const frameworks = [{ name: 'Microsoft.NETCore.App' }, { name: 'Microsoft.WindowsDesktop.App' }];
  const original = `\ufeff${JSON.stringify({ runtimeOptions: { tfm: 'net10.0', frameworks } })}`;
  writeFileSync(config, original);

  const words = ['-Verbose', '-LoadAssembly', '-my mod.dll', '--empty', '--frames', '3'];
  for (const isFirst of [true, false]) {
    const { code, stderr } = await runApp(['resonite', ...words, ...QUIET], { env: withHome(home) });
    expect([code, stderr.includes('.antinode-backup')]).toEqual([0, isFirst]);
  }
  expect(readFileSync(join(install, 'arguments.txt'), 'utf8').trimEnd().split('\n')).toEqual([
    join(install, 'Renderite.Host.dll'),
    '-Screen',
    ...words,
    '-shmprefix',
    expect.stringMatching(/^\w{16}$/),
  ]);
  expect(JSON.parse(readFileSync(config, 'utf8'))).toEqual({
    runtimeOptions: { tfm: 'net10.0', frameworks: [frameworks[0]] },
  });
  expect(readFileSync(`${config}.antinode-backup`, 'utf8')).toBe(original);
});

test('without the relay, there is no swap, and a crash ends the run', async () => {
  const app = startApp(['resonite', '-ResoniteDir', fakeInstall(scratchFolder()), '--no-relay', '--empty', ...QUIET]);
  await until(() => app.log('host').includes('the renderer is'));
  expect((await runApp(['swap', 'validate'])).stderr).toMatch(/cannot change its renderer.*no relay/);
  process.kill(await app.pidOf('renderer'), 'SIGKILL');
  expect(await app.exited).toMatchObject({ code: 1, stderr: expect.stringMatching(/renderer was ended by SIGKILL/) });
});

test('a missing or damaged install is explained and left alone', async () => {
  const home = scratchFolder();
  const refusal = async (words, env = {}) =>
    (await runApp(['resonite', ...QUIET, ...words], { env: { ...withHome(home), ...env } })).stderr;
  expect(await refusal([])).toMatch(/none of the Steam libraries.*--resonite-dir/);
  const install = fakeInstall(join(home, '.local/share/Steam/steamapps/common/Resonite'));
  expect(await refusal([], { RESONITE_DIR: home })).toMatch(/RESONITE_DIR .* holds no Renderite.Host.dll/);
  expect(await refusal(['--no-relay', '--record', join(home, 'a.capture')])).toMatch(/--record needs the relay/);
  writeFileSync(join(install, 'Renderite.Host.runtimeconfig.json'), '{');
  expect(await refusal([])).toMatch(/cannot adapt .*runtimeconfig.json: .*verify/);
  expect(existsSync(join(install, 'arguments.txt'))).toBe(false);
});
