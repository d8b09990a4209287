/** Opens a world to others. */
import { hostname, networkInterfaces } from 'node:os';
import type { Duplex } from 'node:stream';
import { messageOf, UserError } from '../../diagnostics/errors.ts';
import '../persistence/asset-files.ts';
import { cloudAdmission, type JoinRules } from '../cloud/join-rules.ts';
import { type Role, type User, Users, type World } from '../model/index.ts';
import { Authority, type AuthorityOptions } from './authority.ts';
import { type Pace, StreamChannel } from './transport/channel.ts';
import { bindingOf, createSecureServer } from './transport/encryption.ts';
import { ICE_SERVER_FORMS, parseIceServer } from './transport/ice-servers.ts';
import { formatJoinUrl, newSecret, parseAddress, SECRET_FORM } from './transport/join-url.ts';
import { awaitCalls } from './transport/rendezvous.ts';
import { listen, networkProblem } from './transport/sockets.ts';
import { connectPeer } from './transport/webrtc.ts';

const PEER_PACE: Pace = { bytesPerSecond: 8 * 2 ** 20, burstBytes: 32 * 2 ** 20 };
const MAX_NEGOTIATIONS = 32;

export interface HostOptions extends AuthorityOptions, JoinRules {
  /** By default, any that is free. */
  readonly port?: number;
  /** The address to listen on. By default 127.0.0.1, which only this machine can reach. */
  readonly listen?: string;
  /** By default, a new random one. */
  readonly secret?: string;
  /** The host's own user name. */
  readonly name?: string;
  /** `HOST:PORT` of an `antinode rendezvous` server, through which peers behind NAT find this one. */
  readonly rendezvous?: string;
  /** STUN and TURN servers for those peers, who are told them. */
  readonly iceServers?: readonly string[];
}

export interface HostedSession {
  /** What others join with. It holds the secret. */
  readonly url: string;
  /** The same through the rendezvous server, if there is one. */
  readonly rendezvousUrl: string | undefined;
  setRole(user: User, role: Role): void;
  kick(user: User): void;
  /** Resolves when everyone has been told. */
  close(): Promise<void>;
}

/** Changes go out at the end of each `world.update`, which the caller keeps calling. */
export async function hostSession(world: World, options: HostOptions = {}): Promise<HostedSession> {
  const { port = 0, listen: host = '127.0.0.1', secret = newSecret(), iceServers = [], onNews } = options;
  const rendezvous = options.rendezvous === undefined ? undefined : parseAddress(options.rendezvous);
  if (!SECRET_FORM.test(secret)) throw new UserError('a secret has 16 to 128 letters, digits, - or _');
  if (options.rendezvous !== undefined && !rendezvous) throw new UserError('a rendezvous server is given as HOST:PORT');
  if (!iceServers.every(parseIceServer)) throw new UserError(`an ICE server is given as ${ICE_SERVER_FORMS}`);

  if (options.name) world.service(Users).local.UserName.value = options.name;
  const authority = new Authority(world, {
    ...options,
    admit: options.admit ?? (await cloudAdmission(world, options)),
  });
  const ending = new AbortController();
  const channels = new Set<StreamChannel>();
  const accept = (stream: Duplex, sessionId: string): void => {
    const channel = new StreamChannel(stream, { pace: PEER_PACE });
    channels.add(channel);
    channel.gone.then(() => channels.delete(channel));
    if (ending.signal.aborted) channel.close('the session has ended');
    else authority.accept(channel, sessionId);
  };
  const server = createSecureServer(secret, (socket) => accept(socket, bindingOf(socket)));
  let negotiationCount = 0;
  const signalling = createSecureServer(secret, async (socket) => {
    const sessionId = bindingOf(socket);
    try {
      if (++negotiationCount > MAX_NEGOTIATIONS) socket.destroy();
      else
        accept(
          await connectPeer(
            socket.on('error', () => {}),
            { isHost: true, iceServers },
          ),
          sessionId,
        );
    } catch (error) {
      onNews?.(`someone could not connect: ${messageOf(error)}`);
    } finally {
      negotiationCount--;
    }
  });
  const close = async (): Promise<void> => {
    if (!ending.signal.aborted) {
      ending.abort();
      server.close();
      authority.close();
    }
    await Promise.all(Array.from(channels, ({ gone }) => gone));
  };

  try {
    const address = { host: reachableAs(host), port: await listen(server, { host, port }) };
    if (rendezvous) {
      const onCall = (socket: Duplex): unknown => signalling.emit('connection', socket);
      await awaitCalls(rendezvous, secret, { onCall, onNews, signal: ending.signal }).catch((error) => {
        throw new UserError(`cannot use the rendezvous server ${options.rendezvous}: ${networkProblem(error)}`);
      });
    }
    return {
      url: formatJoinUrl({ ...address, isRendezvous: false, secret }),
      rendezvousUrl: rendezvous && formatJoinUrl({ ...rendezvous, isRendezvous: true, secret }),
      setRole: (user, role) => authority.setRole(user, role),
      kick: (user) => authority.kick(user),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** An address for the URL, when the server listens on all of them. */
function reachableAs(host: string): string {
  if (host !== '0.0.0.0' && host !== '::') return host;
  const addresses = Object.values(networkInterfaces()).flat();
  return addresses.find((each) => each?.family === 'IPv4' && !each.internal)?.address ?? hostname();
}
