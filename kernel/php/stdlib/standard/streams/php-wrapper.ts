// The php:// and data: schemes.
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { lacks } from '../../../runtime/natives/lacking.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { urlDecode } from '../strings/url.ts';
import { MemoryStream, TemporaryStream } from './memory-stream.ts';
import { OutputStream, STANDARD_NAMES, StandardStream } from './standard-streams.ts';
import type { Wrapper } from './wrapper.ts';

function memoryMode(mode: string): string {
  if (mode.includes('a')) return 'a+b';
  return /[w+]/.test(mode) ? 'w+b' : 'rb';
}

function temporaryStream(name: string, mode: string): TemporaryStream {
  const stream = new TemporaryStream('TEMP', memoryMode(mode));
  stream.memoryLimit = Number(/^temp\/maxmemory:(\d+)/.exec(name)?.[1] ?? 2 ** 21);
  return stream;
}

export const phpWrapper: Wrapper = {
  label: 'PHP',
  isUrl: false,
  open(url, mode) {
    const name = lowerCase(url.slice('php://'.length));
    const standard = STANDARD_NAMES.find((candidate, descriptor) => name === candidate || name === `fd/${descriptor}`);
    if (standard !== undefined) return new StandardStream(standard, mode);
    if (name.startsWith('temp')) return temporaryStream(name, mode);
    if (name === 'memory') return new MemoryStream('MEMORY', memoryMode(mode));
    if (name === 'output') return new OutputStream('wb');
    if (name === 'input') return new MemoryStream('Input', 'rb');
    if (name.startsWith('fd/')) throw lacks('php://fd streams');
    warnInFunction('Invalid php:// URL specified');
    return 'operation failed';
  },
};

function decodeBase64(text: string): string | null {
  try {
    return atob(text);
  } catch {
    return null;
  }
}

export const dataWrapper: Wrapper = {
  label: 'RFC2397',
  isUrl: true,
  open(url, mode) {
    const parts = /^data:(?:\/\/)?([^,]*),(.*)$/s.exec(url);
    if (parts === null) return 'rfc2397: no comma in URL';
    const [mediatype, ...parameters] = parts[1].split(';');
    const base64 = parameters.at(-1) === 'base64';
    if (base64) parameters.pop();
    if (!mediatype.includes('/') && (mediatype !== '' || parameters.length > 0)) return 'rfc2397: illegal media type';
    if (!parameters.every((parameter) => parameter.includes('='))) return 'rfc2397: illegal parameter';
    const bytes = base64 ? decodeBase64(parts[2]) : urlDecode(parts[2]);
    if (bytes === null) return 'rfc2397: unable to decode';
    const stream = new TemporaryStream('RFC2397', mode, bytes);
    const named = Object.fromEntries(parameters.map((parameter) => parameter.split(/=(.*)/s, 2))) as Record<
      string,
      string
    >;
    stream.fields = { ...(mediatype === '' ? {} : { mediatype }), ...named, base64 };
    return stream;
  },
};
