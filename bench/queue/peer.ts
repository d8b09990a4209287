// The far end of the queue benchmark: counts messages, and answers those that ask.
import { Socket } from 'node:net';
import { LINKS, MESSAGE_BYTES, WANTS_REPLY } from './links.ts';

const [subject, incoming, outgoing] = process.argv.slice(2);
let received = 0;

const link = LINKS[subject]({
  queues: [incoming, outgoing],
  socket: new Socket({ fd: 3 }),
  ipc: process,
  onMessage(message: Uint8Array): void {
    received++;
    if (message[0] !== WANTS_REPLY) return;
    const reply = Buffer.allocUnsafe(MESSAGE_BYTES).fill(0);
    reply.writeUInt32LE(received);
    link.send(reply);
  },
});
process.on('disconnect', () => process.exit());
