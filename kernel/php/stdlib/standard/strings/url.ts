import { arrayOf } from '../../../heap/elements.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { replaceBytes, replaceEachByte } from '../../../values/bytes.ts';
import { replaceMatches } from '../../../values/scanning.ts';
import { newString } from '../../../values/strings.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { byteFromHex, hexOf } from './characters.ts';

const COMPONENTS = ['scheme', 'host', 'port', 'user', 'pass', 'path', 'query', 'fragment'] as const;
type Url = Partial<Record<(typeof COMPONENTS)[number], string | number>>;

builtinConstants(Object.fromEntries(COMPONENTS.map((name, index) => [`PHP_URL_${name.toUpperCase()}`, index])));

function percent(byte: string): string {
  return `%${hexOf(byte).toUpperCase()}`;
}

export function urlEncode(text: string): string {
  return replaceEachByte(text, /[^\w.-]/g, (byte) => (byte === ' ' ? '+' : percent(byte)));
}

export function rawUrlEncode(text: string): string {
  return replaceEachByte(text, /[^\w.~-]/g, percent);
}

function rawUrlDecode(text: string): string {
  return replaceMatches(text, /%([\da-fA-F]{2})/g, (_, digits: string) => byteFromHex(digits));
}

export function urlDecode(text: string): string {
  return rawUrlDecode(replaceBytes(text, '+', ' '));
}

builtin('urlencode(string $string): string', urlEncode);
builtin('urldecode(string $string): string', urlDecode);
builtin('rawurlencode(string $string): string', rawUrlEncode);
builtin('rawurldecode(string $string): string', rawUrlDecode);

function withPath(url: Url, text: string): Url {
  const [, path, query, fragment] = /^([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s.exec(text)!;
  return { ...url, path: path !== '' || text === '' ? path : undefined, query, fragment };
}

function parsePort(text: string): number | null {
  const port = Number(/^[ \t-\r]*([+-]?\d+)/.exec(text)?.[1]) + 0;
  return text.length <= 5 && port >= 0 && port <= 65535 ? port : null;
}

function withAuthority(known: Url, text: string): Url | null {
  const [, credentials, address, rest] = /^(?:([^/?#]*)@)?([^/?#]*)(.*)$/s.exec(text)!;
  const url = { ...known };
  if (credentials !== undefined) [, url.user, url.pass] = /^([^:]*)(?::(.*))?$/s.exec(credentials)!;
  const colon = address.startsWith('[') && address.endsWith(']') ? -1 : address.lastIndexOf(':');
  if (colon >= 0 && colon < address.length - 1 && !url.port) {
    const port = parsePort(address.slice(colon + 1));
    if (port === null) return null;
    url.port = port;
  }
  url.host = colon < 0 ? address : address.slice(0, colon);
  if (url.host === '') return null;
  return rest === '' ? url : withPath(url, rest);
}

function withoutScheme(text: string): Url | null {
  return text.startsWith('//') ? withAuthority({}, text.slice(2)) : withPath({}, text);
}

/** The first colon does not end a scheme, so it may start a port. */
function withPortAt(text: string, colon: number): Url | null {
  const digits = /^\d{1,5}(?=\/|$)/.exec(text.slice(colon + 1))?.[0];
  if (digits === undefined) return colon === text.length - 1 ? null : withoutScheme(text);
  const port = parsePort(digits);
  return port === null ? null : withAuthority({ port }, text.replace(/^\/\//, ''));
}

/** php_url_parse_ex2 */
export function parseUrl(text: string): Url | null {
  const colon = text.indexOf(':');
  if (colon < 0) return withoutScheme(text);
  const scheme = text.slice(0, colon);
  const rest = text.slice(colon + 1);
  if (colon === 0) return withPortAt(text, colon);
  if (/[^a-zA-Z\d+.-]/.test(scheme)) {
    return rest !== '' && !/[?#]/.test(scheme) ? withPortAt(text, colon) : withoutScheme(text);
  }
  if (rest === '') return { scheme };
  if (/^\d{1,5}(?:\/|$)/.test(rest)) return withPortAt(text, colon);
  if (!rest.startsWith('//')) return withPath({ scheme }, rest);
  if (scheme.toLowerCase() === 'file' && rest[2] === '/') {
    return withPath({ scheme }, rest.slice(rest[4] === ':' ? 3 : 2));
  }
  return withAuthority({ scheme }, rest.slice(2));
}

builtin(
  'parse_url(string $url, int $component = -1): array|string|int|false|null',
  (text, component) => {
    const url = parseUrl(text);
    if (url === null) return false;
    const parts = COMPONENTS.map((name) => {
      const part = url[name] ?? null;
      return [name, typeof part === 'string' ? replaceMatches(part, /[\0-\x1f\x7f]/g, '_') : part] as const;
    });
    if (component < 0) return arrayOf(parts.filter(([, part]) => part !== null));
    if (component >= parts.length) {
      throw argumentValueError(2, `must be a valid URL component identifier, ${component} given`);
    }
    return parts[component][1];
  },
  { result: newString, elements: newString },
);
