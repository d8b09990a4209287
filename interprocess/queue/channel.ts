import { log } from '../../diagnostics/log.ts';
import { type Command, decodeCommand, encodeCommand, ProtocolError } from '../protocol/index.ts';
import { Queue } from './queue.ts';

export const DEFAULT_QUEUE_CAPACITY: number = 8 * 2 ** 20;

/** A peer that floods one queue must not starve the other, or the event loop. */
const MAX_MESSAGES_PER_POLL = 4096;
const MAX_BACKLOG_BYTES: number = 256 * 2 ** 20;

export type ChannelEnd = 'host' | 'renderer';
/** Start-up and frames travel on `primary`, assets on `background`. There is no order between the two. */
export type Lane = 'primary' | 'background';

/** Keeps what a full queue refuses, in order, until the reader catches up. */
class Outbox {
  private backlog: Uint8Array[] = [];
  private backlogBytes = 0;

  constructor(readonly queue: Queue) {}

  send(command: Command): void {
    const message = encodeCommand(command);
    if (message.length > this.queue.maxMessageBytes) {
      throw new ProtocolError(
        `${command.$type} takes ${message.length} bytes; its queue holds ${this.queue.maxMessageBytes}`,
      );
    }
    if (this.backlog.length === 0 && this.queue.trySend(message)) return;
    if (this.backlogBytes + message.length > MAX_BACKLOG_BYTES) {
      throw new ProtocolError(`the peer has stopped reading ${this.queue.name}; ${command.$type} is dropped`);
    }
    this.backlog.push(message.slice());
    this.backlogBytes += message.length;
  }

  flush(): void {
    let sent = 0;
    while (sent < this.backlog.length && this.queue.trySend(this.backlog[sent])) {
      this.backlogBytes -= this.backlog[sent++].length;
    }
    if (sent > 0) this.backlog = this.backlog.slice(sent);
  }
}

/** One end of the four queues between a host and a renderer, carrying decoded commands. */
export class Channel {
  private readonly inboxes: Queue[];
  private readonly outboxes: Record<Lane, Outbox>;

  constructor(name: string, capacity: number, end: ChannelEnd) {
    const [outgoing, incoming] = end === 'host' ? ['A', 'S'] : ['S', 'A'];
    const open = (suffix: string): Queue => new Queue(name + suffix, capacity);
    // Background first: an asset sent before a frame is then seen before it.
    this.inboxes = [open(`Background${incoming}`), open(`Primary${incoming}`)];
    this.outboxes = {
      primary: new Outbox(open(`Primary${outgoing}`)),
      background: new Outbox(open(`Background${outgoing}`)),
    };
  }

  send(lane: Lane, command: Command): void {
    this.outboxes[lane].send(command);
  }

  /** Delivers the commands that have arrived. A malformed message is logged and skipped. */
  poll(onCommand: (command: Command) => void): void {
    this.outboxes.primary.flush();
    this.outboxes.background.flush();
    for (const inbox of this.inboxes) {
      for (let count = 0; count < MAX_MESSAGES_PER_POLL; count++) {
        let command: Command;
        try {
          const message = inbox.tryReceive();
          if (!message) break;
          if (message.length === 0) continue;
          command = decodeCommand(message);
        } catch (error) {
          if (!(error instanceof ProtocolError)) throw error;
          log.warn(`skipped a malformed message on ${inbox.name}: ${error.message}`);
          continue;
        }
        onCommand(command);
      }
    }
  }

  /** Calls back whenever `poll` may have work, and at least every 10 ms, until the channel is closed. */
  watch(onReadable: () => void): void {
    for (const inbox of this.inboxes) inbox.watch(onReadable);
  }

  close(): void {
    for (const queue of this.queues()) queue.close();
  }

  /** Closes the channel and deletes its files and semaphores. */
  destroy(): void {
    for (const queue of this.queues()) queue.destroy();
  }

  private queues(): Queue[] {
    return [...this.inboxes, this.outboxes.primary.queue, this.outboxes.background.queue];
  }
}
