import { expect, test } from 'vitest';
import { parseOptions } from '../../host/app/options.ts';

test("the host reads its arguments, and ignores the game's", () => {
  const words =
    '-Verbose --headless --size 8x6 --link 0 --link-origin a --link-origin b -shmprefix run --other -- /x.glb';
  expect(parseOptions(words.split(' '))).toEqual({
    shmprefix: 'run',
    files: ['/x.glb'],
    headless: true,
    size: [8, 6],
    link: 0,
    linkOrigin: ['a', 'b'],
  });
});

test('a host without a prefix says so', () => {
  expect(() => parseOptions(['--headless', '-shmprefix'])).toThrow(/needs -shmprefix/);
});
