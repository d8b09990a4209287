/** The URL of a session: where to connect, and the secret that lets one in. */
import { createHmac, randomBytes } from 'node:crypto';
import { UserError } from '../../../diagnostics/errors.ts';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface JoinUrl extends Address {
  /** Whether the address is that of a rendezvous server, and not the host's own. */
  readonly isRendezvous: boolean;
  readonly secret: string;
}

export const SECRET_FORM = /^[\w-]{16,128}$/;

export const newSecret = (): string => randomBytes(18).toString('base64url');

/** Unrelated keys for different purposes, none of which gives the secret away. */
export function deriveKey(secret: string, purpose: string): Buffer {
  return createHmac('sha256', secret).update(`antinode ${purpose}`).digest();
}

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** `HOST:PORT`, with an IPv6 host in brackets. */
export function parseAddress(text: string): Address | undefined {
  const [, v6, name, digits] = /^(?:\[([\da-f:.]+)]|([\w.-]+)):(\d{1,5})$/i.exec(text) ?? [];
  const port = Number(digits);
  return port >= 1 && port <= 65_535 ? { host: v6 ?? name, port } : undefined;
}

export function formatJoinUrl(url: JoinUrl): string {
  return `antinode${url.isRendezvous ? '+rtc' : ''}://${formatAddress(url)}/${url.secret}`;
}

/** The error leaves the text out, as it may hold a secret. */
export function parseJoinUrl(text: string): JoinUrl {
  const [, rtc, where = '', secret = ''] = /^antinode(\+rtc)?:\/\/([^/]*)(?:\/([^/]*))?\/?$/i.exec(text.trim()) ?? [];
  const address = parseAddress(where);
  if (!address) throw new UserError('A session URL has the form antinode://HOST:PORT/SECRET. Ask the host for it.');
  if (!SECRET_FORM.test(secret)) throw new UserError("The session URL lacks its secret. Copy all of the host's line.");
  return { ...address, isRendezvous: rtc !== undefined, secret };
}

/** For logs, which get passed around. */
export function withoutSecrets(text: string): string {
  return text.replace(/(antinode(?:\+rtc)?:\/\/[^/\s]+\/)[\w-]+/gi, '$1...');
}
