import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { interprocessDirectory } from '../../interprocess/memory/mapped-file.ts';
import { encodeCommand, make } from '../../interprocess/protocol/index.ts';
import { Channel } from '../../interprocess/queue/channel.ts';
import { Queue } from '../../interprocess/queue/queue.ts';

const CAPACITY = 256;
const unload = (assetId) => make.MeshUnload({ assetId });
let name;
let host;
let renderer;

function drain(channel) {
  const commands = [];
  channel.poll((command) => commands.push(command));
  return commands;
}

beforeEach(() => {
  name = randomUUID();
  host = new Channel(name, CAPACITY, 'host');
  renderer = new Channel(name, CAPACITY, 'renderer');
});
afterEach(() => {
  renderer.close();
  host.destroy();
  expect(readdirSync(interprocessDirectory())).toEqual([]);
  if (process.platform === 'linux') expect(readdirSync('/dev/shm').filter((file) => file.includes(name))).toEqual([]);
});

test.each([
  ['host', 'primary', 'PrimaryA'],
  ['host', 'background', 'BackgroundA'],
  ['renderer', 'primary', 'PrimaryS'],
  ['renderer', 'background', 'BackgroundS'],
])('the %s writes its %s lane to %s', (end, lane, suffix) => {
  (end === 'host' ? host : renderer).send(lane, unload(5));
  const queue = new Queue(name + suffix, CAPACITY);
  expect(queue.tryReceive()).toEqual(encodeCommand(unload(5)));
  queue.close();
});

test('commands cross in both directions, assets first', () => {
  host.send('primary', unload(1));
  host.send('background', unload(2));
  renderer.send('primary', unload(3));
  expect(drain(renderer)).toEqual([unload(2), unload(1)]);
  expect(drain(host)).toEqual([unload(3)]);
});

test('what a full queue refuses arrives later, in order', async () => {
  const sent = Array.from({ length: 200 }, (_, index) => unload(index));
  const received = [];
  host.watch(() => drain(host));
  renderer.watch(() => received.push(...drain(renderer)));
  for (const command of sent) host.send('background', command);
  await vi.waitFor(() => expect(received).toEqual(sent), 60_000);
});

test('a command that can never fit is refused by name', () => {
  const command = make.ShaderUpload({ file: 'x'.repeat(CAPACITY) });
  expect(() => host.send('primary', command)).toThrow(/ShaderUpload takes \d+ bytes/);
});

test('empty, unknown and truncated messages are skipped', () => {
  const queue = new Queue(`${name}PrimaryA`, CAPACITY);
  for (const bytes of [[], [255, 255, 0, 0], encodeCommand(unload(1)).slice(0, -1)]) {
    expect(queue.trySend(Uint8Array.from(bytes))).toBe(true);
  }
  queue.close();
  host.send('primary', unload(2));
  expect(drain(renderer)).toEqual([unload(2)]);
});

test('a handler may close the channel', () => {
  host.send('primary', unload(1));
  host.send('primary', unload(2));
  const onCommand = vi.fn(() => renderer.close());
  renderer.poll(onCommand);
  expect(onCommand).toHaveBeenCalledOnce();
});

test('a send wakes the reader without the poll timer', async () => {
  const writer = new Queue(`${name}PrimaryA`, CAPACITY);
  const reader = new Queue(`${name}PrimaryA`, CAPACITY);
  let onWake;
  reader.watch(() => onWake(), 3_600_000);
  for (let round = 0; round < 100; round++) {
    await new Promise((resolve) => {
      onWake = resolve;
      writer.trySend(Uint8Array.of(round));
    });
    expect(reader.tryReceive()).toEqual(Uint8Array.of(round));
  }
  writer.close();
  reader.close();
});

test('a reader can close although others take its wake-ups', async () => {
  const readers = Array.from({ length: 4 }, () => new Queue(`${name}PrimaryA`, CAPACITY));
  await Promise.all(readers.map((reader) => new Promise((resolve) => reader.watch(resolve))));
  for (const reader of readers.reverse()) reader.close();
  expect(readers[0].trySend(Uint8Array.of(1))).toBe(false);
});
