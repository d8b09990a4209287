import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Address, deriveKey, formatAddress } from './join-url.ts';
import { CONNECT_MS, networkProblem, openSocket } from './sockets.ts';

export const GREETING = 'antinode-rendezvous/1';
const MAX_LINE_BYTES = 128;
/** Keeps a NAT's mapping open, and shows either side that the other is there. */
export const PING_MS = 10_000;
const RETRY_MS = 2000;

const roomOf = (secret: string): string => deriveKey(secret, 'room').toString('hex');

/** Leaves whatever follows the line unread. */
export function readLine(socket: Socket, timeoutMs: number): Promise<string[]> {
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
