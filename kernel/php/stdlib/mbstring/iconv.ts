import { loadLibrary } from '../../runtime/assets.ts';
import { noticeInFunction, warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { iniString } from '../../runtime/ini.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import type { Value } from '../../values/value.ts';
import { builtin, builtinConstants } from '../declare.ts';
import { isValidIn } from './conversion.ts';
import { type Encoding, findEncoding, MALFORMED, mapCodePoints, UTF8 } from './encodings.ts';
import { findPosition } from './searching.ts';
import { recode } from './settings.ts';
import { lengthOf, substring } from './slicing.ts';
import type * as Transliteration from './transliteration-asset.ts';
import { findMalformed, wellFormedPrefix } from './utf8.ts';

const FIRST = { last: false, caseless: false };
const LAST = { last: true, caseless: false };

builtinConstants({ ICONV_IMPL: 'glibc' });

function refuseEncodings(from: string, to: string): false {
  warnInFunction(`Wrong encoding, conversion from "${from}" to "${to}" is not allowed`);
  return false;
}

function endsMidCharacter(text: string, encoding: Encoding): boolean {
  if (encoding !== UTF8) return text.length % encoding.unitSize !== 0;
  const offset = findMalformed(text);
  return offset >= 0 && offset + wellFormedPrefix(text, offset) === text.length;
}

function refuseText(text: string, encoding: Encoding): false {
  noticeInFunction(
    `Detected an ${endsMidCharacter(text, encoding) ? 'incomplete multibyte' : 'illegal'} character in input string`,
  );
  return false;
}

function internalEncoding(): string {
  return ['iconv.internal_encoding', 'internal_encoding', 'default_charset'].map(iniString).find(Boolean) ?? UTF8.name;
}

/** Unlike mbstring, iconv refuses malformed text. */
function withValidText(text: string, name: string | null, work: (encoding: Encoding) => Value): Value {
  const encoding = findEncoding(name ?? internalEncoding());
  if (encoding === null) return refuseEncodings(name ?? '', 'UCS-4LE');
  return isValidIn(text, encoding) ? work(encoding) : refuseText(text, encoding);
}

builtin('iconv(string $from_encoding, string $to_encoding, string $string): string|false', (from, to, text) => {
  const [source, target] = [from, to].map((name) => findEncoding(name.split('//', 1)[0] || UTF8.name));
  if (source === null || target === null) return refuseEncodings(from, to);
  if (/^UTF-(16|32)$/.test(target.name)) {
    throw lacks(`iconv() to ${target.name} without a byte order, which depends on the system`);
  }
  let hasGaps = false;
  const converted = mapCodePoints(text, source, (code) => {
    const bytes = code === MALFORMED ? null : target.encode(code);
    if (bytes === null && code !== MALFORMED && /\/\/TRANSLIT/i.test(to)) {
      return recode(loadLibrary<typeof Transliteration>('transliteration').transliterate(code), UTF8, target);
    }
    hasGaps ||= bytes === null;
    return bytes ?? '';
  });
  const isRefused = hasGaps && (!/\/\/IGNORE/i.test(to) || endsMidCharacter(text, source));
  return isRefused ? refuseText(text, source) : converted;
});

builtin('iconv_strlen(string $string, ?string $encoding = null): int|false', (text, name) =>
  withValidText(text, name, (encoding) => lengthOf(text, encoding)),
);

builtin(
  'iconv_substr(string $string, int $offset, ?int $length = null, ?string $encoding = null): string|false',
  (text, offset, length, name) => withValidText(text, name, (encoding) => substring(text, offset, length, encoding)),
);

builtin(
  'iconv_strpos(string $haystack, string $needle, int $offset = 0, ?string $encoding = null): int|false',
  (text, needle, offset, name) =>
    withValidText(text, name, (encoding) => needle !== '' && findPosition(text, needle, offset, encoding, FIRST)),
);

builtin('iconv_strrpos(string $haystack, string $needle, ?string $encoding = null): int|false', (text, needle, name) =>
  withValidText(text, name, (encoding) => needle !== '' && findPosition(text, needle, 0, encoding, LAST)),
);
