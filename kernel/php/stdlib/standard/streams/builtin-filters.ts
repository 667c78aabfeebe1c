// string.rot13, string.toupper, string.tolower and the two directions of base64.
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { lacks } from '../../../runtime/natives/lacking.ts';
import { lowerCase, upperCase } from '../../../values/bytes.ts';
import { replaceMatches } from '../../../values/scanning.ts';
import type { Value } from '../../../values/value.ts';
import { rot13 } from '../strings/encodings.ts';
import { Filter, type Filtered, isEnding, type Occasion } from './filter-chain.ts';

function decodeBase64(text: string): string | null {
  return /^[a-z\d+/]*={0,2}$/i.test(text) && text.replace(/==?$/, '').length % 4 !== 1
    ? atob(text.replace(/==?$/, ''))
    : null;
}

/** Each converts whole blocks of so many bytes, and gives null for bytes that are not valid. */
const CONVERSIONS = new Map<string, [blockSize: number, convert: (bytes: string) => string | null]>([
  ['string.rot13', [1, rot13]],
  ['string.toupper', [1, upperCase]],
  ['string.tolower', [1, lowerCase]],
  ['convert.base64-encode', [3, (bytes) => btoa(bytes)]],
  ['convert.base64-decode', [4, decodeBase64]],
]);
const LACKING = /^(?:zlib\.|bzip2\.|convert\.(?:iconv|quoted-printable)|consumed$|dechunk$)/;

export const BUILTIN_FILTER_NAMES = ['string.rot13', 'string.toupper', 'string.tolower', 'convert.*'];

class ConvertingFilter extends Filter {
  private readonly name: string;
  private held = '';

  constructor(name: string) {
    super();
    this.name = name;
  }

  apply(buckets: string[], occasion: Occasion): Filtered {
    const [blockSize, convert] = CONVERSIONS.get(this.name)!;
    const input = buckets.join('');
    const bytes = this.held + (convert === decodeBase64 ? replaceMatches(input, /[^a-z\d+/=]/gi, '') : input);
    const end = isEnding(occasion) || occasion === 'flush' ? bytes.length : bytes.length - (bytes.length % blockSize);
    this.held = bytes.slice(end);
    const output = convert(bytes.slice(0, end));
    if (output === null) warnInFunction(`Stream filter (${this.name}): invalid byte sequence`);
    return { buckets: output !== null && (output === '' ? [] : [output]), consumed: input.length };
  }
}

export function createBuiltinFilter(name: string, parameters: Value | undefined): Filter | null {
  if (LACKING.test(name)) throw lacks(`the stream filter ${name}`);
  if (name === 'convert.base64-encode' && parameters !== undefined) {
    throw lacks(`parameters for the stream filter ${name}`);
  }
  return CONVERSIONS.has(name) ? new ConvertingFilter(name) : null;
}
