import { expect, test } from 'vitest';
import { aged } from '../../bootstrapper/relay/asset-rules.ts';
import { make } from '../../interprocess/protocol/index.ts';
import { PlayHead } from '../../renderer/video/play-head.ts';

/** Playing a clip of 100 s from 10 s on, at the time 0. */
function playing(loop = false) {
  const head = new PlayHead();
  head.length = 100;
  head.control = { position: 10, play: true, loop, receivedAt: 0, serial: 1 };
  head.advance(0);
  return head;
}

test('a small drift is made up without a jump, and is reported as positive when the video is ahead', () => {
  const head = playing();
  head.control = { ...head.control, position: 9.95 };
  expect(head.errorOf(head.time, 0)).toBeCloseTo(0.05, 6);
  expect(head.advance(2)).toBe(false);
  expect(head.time).toBeCloseTo(11.99, 6);
  expect(head.advance(20)).toBe(false);
  expect(head.errorOf(head.time, 20)).toBeCloseTo(0, 6);
});

test('a large drift is jumped', () => {
  const head = playing();
  head.control = { ...head.control, position: 10.5 };
  expect([head.advance(1), head.time]).toEqual([true, 11.5]);
});

test('the end stops it, and the seam of a loop is no drift', () => {
  const [once, looped] = [playing(), playing(true)];
  expect([once.advance(95), once.time]).toEqual([false, 100]);
  expect([looped.advance(95), looped.time]).toEqual([false, 5]);
  expect(looped.errorOf(99.9, 90.1)).toBeCloseTo(-0.2, 6);
});

test('the relay tells a new renderer where a video is by now', () => {
  const positions = [true, false].map((play) => aged(make.VideoTextureUpdate({ position: 2, play }), 30).position);
  expect(positions).toEqual([32, 2]);
});
