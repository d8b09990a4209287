/** TLS with the session's secret as a pre-shared key: each side proves that it has the secret, and neither sends it. */
import { once } from 'node:events';
import { createConnection, type Server as NetServer, type Socket } from 'node:net';
import { connect, createServer, type Server, type TLSSocket } from 'node:tls';
import { messageOf, UserError } from '../../../diagnostics/errors.ts';
import { type Address, deriveKey, formatAddress } from './join-url.ts';

/** In TLS 1.3 a server could answer with a certificate in place of the key. This suite has none, and forward secrecy. */
const SUITE = { ciphers: 'ECDHE-PSK-CHACHA20-POLY1305', minVersion: 'TLSv1.2', maxVersion: 'TLSv1.2' } as const;
export const CONNECT_MS = 20_000;
const MAX_CONNECTIONS = 1024;

const NETWORK_PROBLEMS: Record<string, string> = {
  ECONNREFUSED: 'nothing is listening there',
  ECONNRESET: 'the connection was closed',
  ENOTFOUND: 'there is no such host',
  EADDRINUSE: 'the port is in use',
  EADDRNOTAVAIL: 'this machine has no such address',
  EACCES: 'permission denied',
  ABORT_ERR: 'there was no answer',
};

export function networkProblem(error: unknown): string {
  return NETWORK_PROBLEMS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

/** The other side does not have the same secret. */
export class WrongSecret extends Error {}

/** Besides listening, it takes any socket by `emit('connection', socket)`. */
export function createSecureServer(secret: string, onSocket: (socket: TLSSocket) => void): Server {
  const key = deriveKey(secret, 'tls');
  const server = createServer(
    { ...SUITE, pskCallback: () => key, handshakeTimeout: CONNECT_MS, noDelay: true },
    onSocket,
  );
  server.maxConnections = MAX_CONNECTIONS;
  return server.on('tlsClientError', (_error, socket) => socket.destroy());
}

/** Returns the port, which the system chooses if `address` has 0. */
export async function listen(server: NetServer, address: Address): Promise<number> {
  try {
    await once(server.listen(address.port, address.host), 'listening');
  } catch (error) {
    throw new UserError(`cannot listen on ${formatAddress(address)}: ${networkProblem(error)}. Choose another.`);
  }
  return (server.address() as { port: number }).port;
}

async function opened<S extends Socket>(socket: S, event: string): Promise<S> {
  try {
    await once(socket, event, { signal: AbortSignal.timeout(CONNECT_MS) });
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

export function openSocket({ host, port }: Address): Promise<Socket> {
  return opened(createConnection({ host, port, noDelay: true }), 'connect');
}

export async function secure(socket: Socket, secret: string): Promise<TLSSocket> {
  const pskCallback = (): { psk: Buffer; identity: string } => ({
    psk: deriveKey(secret, 'tls'),
    identity: 'antinode',
  });
  try {
    return await opened(
      connect({ ...SUITE, socket, pskCallback, checkServerIdentity: () => undefined }),
      'secureConnect',
    );
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (/BAD_RECORD_MAC|DECRYPT/.test(code)) throw new WrongSecret('the secret in the URL is wrong');
    throw /^(ERR_SSL|EPROTO)/.test(code) ? new Error('what is listening there is not an Antinode session') : error;
  }
}

/** The same at both ends of one connection, and at no other. */
export function bindingOf(socket: TLSSocket): string {
  return socket.exportKeyingMaterial(32, 'EXPORTER-antinode-session', Buffer.alloc(0)).toString('hex');
}
