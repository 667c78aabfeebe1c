// Who may use the server. It runs code, so a request has to pass all three checks.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import type { ServerOptions } from './options.ts';
import { Refusal } from './refusal.ts';

function parseUrl(text: string): URL | null {
  return URL.canParse(text) ? new URL(text) : null;
}

export function toOrigin(text: string): string {
  const url = parseUrl(text);
  if (!url?.host) throw new Error(`"${text}" is no origin. Write one like https://example.org`);
  return `${url.protocol}//${url.host}`;
}

/** A host is allowed on any port, so one that is written with its port, or as a URL, comes down to its name. */
export function toHostName(text: string): string {
  const name = parseUrl(text.includes('://') ? text : `http://${text}`)?.hostname;
  if (!name) throw new Error(`"${text}" is no host name. Write one like dtor.example.org`);
  return name;
}

/**
 * Stops DNS rebinding, in which a foreign page's own name comes to stand for this machine. A bare address cannot be
 * rebound.
 */
export function checkHost(request: IncomingMessage, options: ServerOptions): void {
  const name = parseUrl(`http://${request.headers.host ?? ''}`)?.hostname ?? '';
  const allowed = ['localhost', options.ip, ...options.allowHost].some((host) => host.toLowerCase() === name);
  if (!allowed && !isIP(name.replace(/^\[|\]$/g, ''))) {
    throw new Refusal(403, 'This host name is not allowed; see --allow-host');
  }
}

/** Only browsers send an Origin. */
export function checkOrigin({ headers: { origin, host } }: IncomingMessage, options: ServerOptions): void {
  if (origin === undefined || options.allowOrigin.includes(origin) || parseUrl(origin)?.host === host) return;
  throw new Refusal(403, 'This origin is not allowed; see --allow-origin');
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

/** Compares digests, so that the time taken tells neither the token's content nor its length. */
export function checkToken(request: IncomingMessage, url: URL, options: ServerOptions): void {
  const fromHeader = /^(?:token|bearer) +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
  const given = fromHeader ?? url.searchParams.get('token') ?? '';
  if (!timingSafeEqual(digest(given), digest(options.token))) throw new Refusal(403, 'The token is missing or wrong');
}
