// Internet addresses as text and as bytes, and the system's tables of services and protocols. Nothing here uses the
// network.
import { orNull, readWholeFile } from '../../../runtime/file-system.ts';
import { request } from '../../../runtime/request.ts';
import { builtin } from '../../declare.ts';
import { checkedPath } from '../streams/opening.ts';

const LONGEST_IPV6 = 45;
const LONGEST_ZERO_RUN = /(?:^|:)0(?::0)+(?::|$)/g;

/** Four bytes, or null. */
export function parseIpv4(text: string): number[] | null {
  const parts = text.split('.', 5);
  return parts.length === 4 && parts.every((part) => /^(?:0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256)
    ? parts.map(Number)
    : null;
}

/** Eight groups of 16 bits, or null. */
export function parseIpv6(text: string): number[] | null {
  if (text.length > LONGEST_IPV6) return null;
  const plain = text.replace(/(?<=:)[^:]*\.[^:]*$/, (dotted) => {
    const bytes = parseIpv4(dotted);
    return bytes === null ? dotted : [0, 2].map((at) => (bytes[at] * 256 + bytes[at + 1]).toString(16)).join(':');
  });
  const halves = plain.split('::').map((half) => (half === '' ? [] : half.split(':')));
  const missing = 8 - halves.flat().length;
  if (halves.length > 2 || (halves.length === 2 ? missing < 1 : missing !== 0)) return null;
  const groups = [...halves[0], ...Array.from({ length: missing }, () => '0'), ...(halves[1] ?? [])];
  return groups.every((group) => /^[\da-f]{1,4}$/i.test(group))
    ? groups.map((group) => Number.parseInt(group, 16))
    : null;
}

function formatIpv6(bytes: number[]): string {
  const text = Array.from({ length: 8 }, (_, group) =>
    (bytes[2 * group] * 256 + bytes[2 * group + 1]).toString(16),
  ).join(':');
  const embedding = /^(?:0:){5}(?:(ffff:)|0:(?!0:))/.exec(text);
  if (embedding) return `::${embedding[1] ?? ''}${bytes.slice(12).join('.')}`;
  const zeros = ([run]: RegExpExecArray): number => run.replaceAll(':', '').length;
  const longest = [...text.matchAll(LONGEST_ZERO_RUN)].sort((one, other) => zeros(other) - zeros(one)).at(0);
  return longest === undefined
    ? text
    : `${text.slice(0, longest.index)}::${text.slice(longest.index + longest[0].length)}`;
}

builtin(
  'ip2long(string $ip): int|false',
  (text) => parseIpv4(checkedPath(text))?.reduce((sum, byte) => sum * 256 + byte) ?? false,
);
builtin('long2ip(int64 $ip): string', (number) =>
  [24n, 16n, 8n, 0n].map((shift) => (BigInt(number) >> shift) & 255n).join('.'),
);

builtin('inet_pton(string $ip): string|false', (text) => {
  const bytes = checkedPath(text).includes(':')
    ? parseIpv6(text)?.flatMap((group) => [group >> 8, group & 255])
    : parseIpv4(text);
  return bytes ? String.fromCharCode(...bytes) : false;
});

builtin('inet_ntop(string $ip): string|false', (address) => {
  if (address.length !== 4 && address.length !== 16) return false;
  const bytes = Array.from(address, (byte) => byte.charCodeAt(0));
  return bytes.length === 4 ? bytes.join('.') : formatIpv6(bytes);
});

interface Entry {
  names: string[];
  number: number;
  protocol: string | undefined;
}

/** Each line is a name, a number or `number/protocol`, and other names. */
function readTable(path: string): Entry[] {
  const lines =
    (orNull(() => readWholeFile(request.host.files, path)) ?? '').replace(/#.*/g, '').match(/^\S+[ \t]+\d.*/gm) ?? [];
  return lines.map((line) => {
    const [name, key, ...aliases] = line.trim().split(/\s+/);
    return { names: [name, ...aliases], number: Number.parseInt(key, 10), protocol: key.split('/').at(1) };
  });
}

function services(wanted: string): Entry[] {
  checkedPath(wanted, 2);
  return readTable('/etc/services').filter(({ protocol }) => protocol === wanted);
}

function numberOfName(table: Entry[], name: string): number | false {
  checkedPath(name);
  return table.find(({ names }) => names.includes(name))?.number ?? false;
}

const protocols = (): Entry[] => readTable('/etc/protocols');
const nameOfNumber = (table: Entry[], wanted: number): string | false =>
  table.find(({ number }) => number === wanted)?.names[0] ?? false;

builtin('getservbyname(string $service, string $protocol): int|false', (name, protocol) =>
  numberOfName(services(protocol), name),
);
builtin('getservbyport(int $port, string $protocol): string|false', (port, protocol) =>
  nameOfNumber(services(protocol), port & 0xffff),
);
builtin('getprotobyname(string $protocol): int|false', (name) => numberOfName(protocols(), name));
builtin('getprotobynumber(int $protocol): string|false', (number) => nameOfNumber(protocols(), number));
