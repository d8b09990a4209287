import { randomUUID } from 'node:crypto';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { BootstrapClient, BootstrapServer } from '../../interprocess/queue/bootstrap.ts';
import { Queue } from '../../interprocess/queue/queue.ts';

let prefix;
let handlers;
let server;
let toLauncher;
let fromLauncher;

const send = (text) => toLauncher.trySend(Buffer.from(text));
const nextReply = async () => Buffer.from(await vi.waitUntil(() => fromLauncher.tryReceive(), 60_000)).toString();

beforeEach(() => {
  prefix = randomUUID();
  let clipboard = '';
  handlers = {
    heartbeat: vi.fn(),
    shutdown: vi.fn(),
    getText: vi.fn(async () => clipboard),
    setText: async (text) => {
      await new Promise(setImmediate);
      clipboard = text;
    },
    startRenderer: vi.fn(async () => 4242),
  };
  server = new BootstrapServer(prefix, handlers);
  toLauncher = new Queue(`${prefix}.bootstrapper_in`, 8192);
  fromLauncher = new Queue(`${prefix}.bootstrapper_out`, 8192);
});
afterEach(() => {
  vi.useRealTimers();
  server.close();
  toLauncher.destroy();
  fromLauncher.destroy();
});

test('a client gets a renderer and ends the run', async () => {
  const client = new BootstrapClient(prefix);
  expect(await client.startRenderer('frames', 4096)).toBe(4242);
  expect(handlers.startRenderer.mock.calls).toEqual([[['-QueueName', 'frames', '-QueueCapacity', '4096']]]);
  client.shutdown();
  client.close();
  server.poll();
  expect(handlers.shutdown).toHaveBeenCalledOnce();
});

test('a client sets and gets the clipboard, and requests made at once get their own replies', async () => {
  const client = new BootstrapClient(prefix);
  expect([client.setText('héllo'), client.setText('x'.repeat(9000))]).toEqual([true, false]);
  const replies = await Promise.all([client.startRenderer('frames', 4096), client.getText()]);
  client.close();
  expect(replies).toEqual([4242, 'héllo']);
});

test('a client sends heartbeats until it is closed', () => {
  vi.useFakeTimers();
  const client = new BootstrapClient(prefix);
  vi.advanceTimersByTime(10_000);
  client.close();
  vi.advanceTimersByTime(10_000);
  server.poll();
  expect(handlers.heartbeat).toHaveBeenCalledTimes(6);
});

test('requests are answered in order, in the words that Resonite expects', async () => {
  for (const text of ['SETTEXT\ufeff héllo\n世界', '', 'GETTEXT', ' -QueueName  a\t-QueueCapacity 64']) send(text);
  expect(await nextReply()).toBe('\ufeff héllo\n世界');
  expect(await nextReply()).toBe('RENDERITE_STARTED:4242');
  expect(handlers.startRenderer.mock.calls).toEqual([[['-QueueName', 'a', '-QueueCapacity', '64']]]);
});

test('a clipboard that fails, or holds too much, is answered with empty text', async () => {
  handlers.getText.mockRejectedValueOnce(new Error('no clipboard')).mockResolvedValueOnce('x'.repeat(9000));
  send('GETTEXT');
  send('GETTEXT');
  expect([await nextReply(), await nextReply()]).toEqual(['', '']);
});
