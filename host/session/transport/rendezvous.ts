/**
 * Lets two machines behind NAT exchange the few lines that WebRTC needs. A host keeps a connection to the server; for
 * each joiner it opens another, and the server joins the two. They speak TLS through it, so it learns only addresses.
 */
import { randomBytes } from 'node:crypto';
import { createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { CONNECT_MS, listen, networkProblem, openSocket } from './encryption.ts';
import { type Address, deriveKey, formatAddress } from './join-url.ts';

const GREETING = 'antinode-rendezvous/1';
const MAX_LINE_BYTES = 128;
const MAX_CONNECTIONS = 4096;
const MAX_CALLS_TO_HOST = 16;
/** Ample for signalling, and of no use as a relay. */
const MAX_CALL_BYTES: number = 2 ** 16;
const MAX_CALL_MS = 60_000;
/** Keeps a NAT's mapping open, and shows either side that the other is there. */
const PING_MS = 10_000;
const RETRY_MS = 2000;

const roomOf = (secret: string): string => deriveKey(secret, 'room').toString('hex');

/** Leaves whatever follows the line unread. */
function readLine(socket: Socket, timeoutMs: number): Promise<string[]> {
  return new Promise((resolve, reject) => {
    let line = '';
    const timer = setTimeout(() => socket.destroy(), timeoutMs);
    const stop = (): void => {
      clearTimeout(timer);
      socket.off('readable', read).off('close', fail);
    };
    const fail = (): void => {
      stop();
      reject(new Error('the rendezvous server did not answer'));
    };
    const read = (): void => {
      for (let byte = socket.read(1); byte; byte = socket.read(1)) {
        if (byte[0] === 0x0a) {
          stop();
          resolve(line.split(' '));
          return;
        }
        line += byte.toString('latin1');
        if (line.length > MAX_LINE_BYTES) return void socket.destroy();
      }
    };
    if (socket.destroyed) fail();
    else socket.on('readable', read).on('close', fail);
  });
}

async function ask(server: Address, request: string, argument: string): Promise<Socket> {
  const socket = (await openSocket(server)).on('error', () => {});
  socket.write(`${GREETING} ${request} ${argument}\n`);
  const [answer] = await readLine(socket, CONNECT_MS);
  if (answer === 'ok') return socket;
  socket.destroy();
  const problems: Record<string, string> = {
    absent: 'the rendezvous server knows of no such session; check the secret, and that the host is running',
    taken: 'the rendezvous server already has a session with this secret',
    busy: 'too many people are joining at once',
  };
  throw new Error(
    Object.hasOwn(problems, answer) ? problems[answer] : 'what is listening there is no rendezvous server',
  );
}

/** Resolves to a socket whose other end is the host's. */
export function callHost(server: Address, secret: string): Promise<Socket> {
  return ask(server, 'join', roomOf(secret));
}

/** Resolves once the server knows of the session, and keeps it so until `signal` is aborted. */
export async function awaitCalls(
  server: Address,
  secret: string,
  { onCall, onNews, signal }: { onCall(socket: Socket): void; onNews?(message: string): void; signal: AbortSignal },
): Promise<void> {
  const register = (): Promise<Socket> => ask(server, 'host', roomOf(secret));
  let control: Socket | undefined = await register();
  signal.addEventListener('abort', () => control?.destroy());
  const stayRegistered = async (): Promise<void> => {
    while (!signal.aborted) {
      try {
        control ??= await register();
        if (signal.aborted) break;
        const [word, ticket] = await readLine(control, 3 * PING_MS);
        if (word === 'call') ask(server, 'answer', ticket).then(onCall, () => {});
        else control.write('pong\n');
      } catch (error) {
        if (signal.aborted) break;
        if (control)
          onNews?.(
            `lost ${formatAddress(server)} (${networkProblem(error)}); nobody can join through it until it is back`,
          );
        control = undefined;
        await sleep(RETRY_MS, undefined, { signal }).catch(() => {});
      }
    }
    control?.destroy();
  };
  stayRegistered();
}

interface Room {
  readonly control: Socket;
  callCount: number;
}

export class RendezvousServer {
  private readonly server = createServer({ noDelay: true }, (socket) =>
    this.greet(socket).catch(() => socket.destroy()),
  );
  private readonly sockets = new Set<Socket>();
  private readonly rooms = new Map<string, Room>();
  private readonly callers = new Map<string, Socket>();

  /** Returns the port. */
  listen(address: Address): Promise<number> {
    this.server.maxConnections = MAX_CONNECTIONS;
    return listen(this.server, address);
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private async greet(socket: Socket): Promise<void> {
    this.sockets.add(socket);
    socket.on('error', () => {}).on('close', () => this.sockets.delete(socket));
    const [greeting, request, argument] = await readLine(socket, CONNECT_MS);
    if (greeting !== GREETING) socket.destroy();
    else if (request === 'host') await this.keepRoom(socket, argument);
    else if (request === 'join') this.call(socket, argument);
    else this.answer(socket, argument);
  }

  private async keepRoom(control: Socket, name: string): Promise<void> {
    if (this.rooms.has(name)) return turnAway(control, 'taken');
    this.rooms.set(name, { control, callCount: 0 });
    control.write('ok\n');
    const pinging = setInterval(() => control.write('ping\n'), PING_MS);
    try {
      while (true) await readLine(control, 3 * PING_MS);
    } finally {
      clearInterval(pinging);
      this.rooms.delete(name);
    }
  }

  private call(caller: Socket, name: string): void {
    const room = this.rooms.get(name);
    if (!room || room.callCount >= MAX_CALLS_TO_HOST) {
      turnAway(caller, room ? 'busy' : 'absent');
      return;
    }
    const ticket = randomBytes(16).toString('hex');
    const timer = setTimeout(() => caller.destroy(), MAX_CALL_MS);
    room.callCount++;
    this.callers.set(ticket, caller);
    caller.on('close', () => {
      clearTimeout(timer);
      room.callCount--;
      this.callers.delete(ticket);
    });
    room.control.write(`call ${ticket}\n`);
  }

  private answer(host: Socket, ticket: string): void {
    const caller = this.callers.get(ticket);
    this.callers.delete(ticket);
    if (!caller) {
      turnAway(host, 'absent');
      return;
    }
    for (const [from, to] of [
      [host, caller],
      [caller, host],
    ]) {
      to.write('ok\n');
      from.on('close', () => to.destroySoon()).pipe(to);
      from.on('data', () => from.bytesRead > MAX_CALL_BYTES && from.destroy());
    }
  }
}

function turnAway(socket: Socket, reason: string): void {
  socket.write(`${reason}\n`);
  socket.destroySoon();
}
