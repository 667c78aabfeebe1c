// The filters that validate domains, URLs, and mail, IP and MAC addresses.
import { decodeUtf8 } from '../../values/bytes.ts';
import { parseUrl } from '../standard/strings/url.ts';
import { parseIpv4, parseIpv6 } from '../standard/system/addresses.ts';
import { type Filter, FLAG } from './flags.ts';
import { optionError, stringOption } from './scalars.ts';

const HOST_LABEL = /^[a-z\d](?:[a-z\d-]*[a-z\d])?$/i;
const USER_INFO = /^(?:[\w.~!$&'()*+,;=:-]|%\d[\da-f])*$/i;

const PRIVATE = '10.0.0.0/8 172.16.0.0/12 192.168.0.0/16 fc00::/7';
const RESERVED = '0.0.0.0/8 127.0.0.0/8 169.254.0.0/16 240.0.0.0/4 ::/127 ::ffff:0:0/96 fe80::/10';
const OTHER_LOCAL =
  '100.64.0.0/10 192.0.0.0/24 192.0.2.0/24 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 ' +
  '100::/64 2001::/23 2001:db8::/32';

function isDomain(text: string, isHostName: boolean): boolean {
  const name = text.replace(/\.$/, '');
  if (text === '') return !isHostName;
  return (
    name.length <= 253 &&
    name.split('.').every((label) => label !== '' && label.length <= 63 && (!isHostName || HOST_LABEL.test(label)))
  );
}

export const validateDomain: Filter = (text, flags) =>
  isDomain(text, (flags & FLAG.HOSTNAME) !== 0) ? text : undefined;

export const validateUrl: Filter = (text, flags) => {
  const url = /^[!-~]+$/.test(text) ? parseUrl(text) : null;
  if (url?.scheme === undefined) return undefined;
  const [scheme, host, user, password] = [url.scheme, url.host, url.user, url.pass].map((part) => String(part ?? ''));
  const isHost = /^\[.+\]$/.test(host) ? parseIpv6(host.slice(1, -1)) !== null : isDomain(host, true);
  const hasPlace = /^https?$/i.test(scheme) ? isHost : host !== '' || /^(?:mailto|news|file)$/.test(scheme);
  const lacksPart =
    (flags & FLAG.PATH_REQUIRED && url.path === undefined) || (flags & FLAG.QUERY_REQUIRED && url.query === undefined);
  return hasPlace && !lacksPart && USER_INFO.test(user) && USER_INFO.test(password) ? text : undefined;
};

function isMailbox(text: string, allowsUnicode: boolean): boolean {
  const letters = allowsUnicode ? String.raw`\p{L}\p{N}` : '';
  const quoted = String.raw`"(?:[\x01-\x08\v\f\x0e-\x1f!#-[\]-\x7f${letters}]|\\[\0-\x7f])*"`;
  const word = String.raw`(?:[\w!#$%&'*+/=?^\x60{|}~${letters}-]+|${quoted})`;
  return (
    text.replace(/\\[^]/g, '_').replaceAll('"', '').length <= 64 &&
    new RegExp(`^${word}(?:\\.${word})*$`, 'u').test(decodeUtf8(text))
  );
}

function isMailHost(text: string): boolean {
  const [, version6, literal] = /^\[(IPv6:)?(.*)\]$/i.exec(text) ?? [];
  if (literal !== undefined) return (version6 === undefined ? parseIpv4(literal) : parseIpv6(literal)) !== null;
  return isDomain(text, true) && /\.[a-z][^.]*$/i.test(text);
}

export const validateEmail: Filter = (text, flags) => {
  const at = text.lastIndexOf('@');
  return at > 0 &&
    text.length <= 254 &&
    isMailbox(text.slice(0, at), (flags & FLAG.EMAIL_UNICODE) !== 0) &&
    isMailHost(text.slice(at + 1))
    ? text
    : undefined;
};

/** The address in binary digits. */
function bitsOf(text: string): string | undefined {
  const [parts, size] = text.includes(':') ? [parseIpv6(text), 16] : [parseIpv4(text), 8];
  return parts?.map((part) => part.toString(2).padStart(size, '0')).join('');
}

function isWithin(bits: string, blocks: string): boolean {
  return blocks
    .split(' ')
    .map((block) => block.split('/'))
    .some(
      ([start, length]) =>
        bitsOf(start)!.length === bits.length && bits.startsWith(bitsOf(start)!.slice(0, Number(length))),
    );
}

export const validateIp: Filter = (text, flags) => {
  const bits = bitsOf(text);
  const versions = flags & (FLAG.IPV4 | FLAG.IPV6);
  if (bits === undefined || (versions !== 0 && !(versions & (bits.length === 32 ? FLAG.IPV4 : FLAG.IPV6)))) {
    return undefined;
  }
  const refusals = [
    [FLAG.NO_PRIV_RANGE, PRIVATE],
    [FLAG.NO_RES_RANGE, RESERVED],
    [0, OTHER_LOCAL],
  ] as const;
  return refusals.some(([flag, blocks]) => flags & (flag | FLAG.GLOBAL_RANGE) && isWithin(bits, blocks))
    ? undefined
    : text;
};

export const validateMac: Filter = (text, _, options) => {
  const wanted = stringOption(options, 'separator');
  if (wanted !== undefined && wanted.length !== 1) throw optionError('"separator" option must be one character long');
  const match =
    /^[\da-f]{2}([:-])(?:[\da-f]{2}\1){4}[\da-f]{2}$/i.exec(text) ??
    /^[\da-f]{4}(\.)[\da-f]{4}\.[\da-f]{4}$/i.exec(text);
  return match !== null && match[1] === (wanted ?? match[1]) ? text : undefined;
};
