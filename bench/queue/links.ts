// Ways to carry messages between two processes, behind one interface so that all run the same exchange.
import type { ChildProcess } from 'node:child_process';
import type { Duplex } from 'node:stream';
import { DEFAULT_QUEUE_CAPACITY } from '../../interprocess/queue/channel.ts';
import { Queue } from '../../interprocess/queue/queue.ts';

export const MESSAGE_BYTES = 64;
/** A message that starts with this byte is answered with the count of messages so far. */
export const WANTS_REPLY = 1;

export interface Link {
  /** May keep the message until it is written. */
  send(message: Uint8Array): void;
  close(): void;
}

export interface LinkEnd {
  /** Names of the queues that this end reads and writes. */
  queues: [incoming: string, outgoing: string];
  socket: Duplex;
  ipc: ChildProcess | NodeJS.Process;
  onMessage(message: Uint8Array): void;
}

function ringLink({ queues, onMessage }: LinkEnd): Link {
  const [inbox, outbox] = queues.map((name) => new Queue(name, DEFAULT_QUEUE_CAPACITY));
  inbox.watch(() => {
    for (let message = inbox.tryReceive(); message; message = inbox.tryReceive()) onMessage(message);
  });
  return {
    send(message: Uint8Array): void {
      if (!outbox.trySend(message)) throw new Error('more messages are in flight than the queue holds');
    },
    close(): void {
      inbox.close();
      outbox.close();
    },
  };
}

function socketLink({ socket, onMessage }: LinkEnd): Link {
  let rest: Buffer = Buffer.alloc(0);
  socket.on('data', (chunk: Buffer) => {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    let at = 0;
    for (; at + MESSAGE_BYTES <= bytes.length; at += MESSAGE_BYTES) onMessage(bytes.subarray(at, at + MESSAGE_BYTES));
    rest = bytes.subarray(at);
  });
  return { send: (message) => socket.write(message), close: () => socket.destroy() };
}

function ipcLink({ ipc, onMessage }: LinkEnd): Link {
  ipc.on('message', onMessage);
  return { send: (message) => ipc.send?.(message), close: () => ipc.off('message', onMessage) };
}

export const LINKS: Record<string, (end: LinkEnd) => Link> = {
  'Antinode ring': ringLink,
  'Unix socket': socketLink,
  'Node child IPC': ipcLink,
};
