import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runApp } from '../support/app.ts';
import { scratchFolder } from '../support/files.ts';

const SCRIPT =
  "import { World } from 'antinode';\nexport default (world) => console.log('Café', world instanceof World);\n";

function run(name: string, content: string | Buffer): ReturnType<typeof runApp> {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return runApp([path, '--headless', '--frames', '1', '--renderer', 'validate']);
}

test.each([
  ['utf-16.mjs', Buffer.from(`\ufeff${SCRIPT}`, 'utf16le')],
  ['big-endian.js', Buffer.from(`\ufeff${SCRIPT}`, 'utf16le').swap16()],
  ['CAPITALS.MJS', Buffer.from(SCRIPT)],
])('%s runs like any other script', async (name, content) => {
  expect(await run(name, content)).toMatchObject({ code: 0, stdout: 'Café true\n', stderr: '' });
});

test('a script in a legacy code page runs, with a warning that names the line', async () => {
  expect(await run('latin.mjs', Buffer.from(SCRIPT, 'latin1'))).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^antinode: .*latin\.mjs line 2 .*Save the file as UTF-8\.\n$/),
  });
});

test('a syntax error names its line', async () => {
  expect(await run('typo.mjs', `${SCRIPT}const size = [1 2];\n`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^antinode: cannot run .*typo\.mjs:3: Unexpected number\n$/),
  });
});
