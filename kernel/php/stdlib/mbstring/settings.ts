// The request's encoding and substitute character, and text as code points under them.
import { listOf, recordOf } from '../../heap/elements.ts';
import { failWithWarning } from '../../runtime/errors/diagnostics.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { iniString } from '../../runtime/ini.ts';
import { requestState } from '../../runtime/request.ts';
import { lowerCase } from '../../values/bytes.ts';
import { newString } from '../../values/strings.ts';
import { joinTexts } from '../../values/text-builder.ts';
import { builtin } from '../declare.ts';
import { aliasesOf, type Encoding, ENCODINGS, findEncoding, MALFORMED, mapCodePoints, UTF8 } from './encodings.ts';
import { isAscii, isSurrogate } from './utf8.ts';

export const settings = requestState(() => ({
  encoding: UTF8.name,
  /** If not, it follows `internal_encoding` and `default_charset`. */
  isEncodingChosen: false,
  substitute: 0x3f as number | string,
  substitutions: 0,
  language: 'neutral',
  detectOrder: ['ASCII', UTF8.name],
}));

/** The encoding that the argument at this position names. */
export function encodingFrom(name: string | null, position: number): Encoding {
  const encoding = findEncoding(name ?? settings().encoding);
  if (encoding === null) throw argumentValueError(position, `must be a valid encoding, "${name}" given`);
  return encoding;
}

/** Whether each byte is one character, so that byte offsets will do. */
export function isBytewise(text: string, encoding: Encoding): boolean {
  return encoding.unitSize === 1 && (encoding.isFixedWidth || isAscii(text));
}

function substituteFor(codePoint: number, encoding: Encoding): string {
  const { substitute } = settings();
  settings().substitutions++;
  if (typeof substitute === 'number') return encoding.encode(substitute) ?? encoding.encode(0x3f)!;
  if (substitute === 'none') return '';
  const hex = codePoint.toString(16).toUpperCase();
  return encodeAll(
    UTF8.decode(codePoint === MALFORMED ? '?' : substitute === 'long' ? `U+${hex}` : `&#x${hex};`),
    encoding,
  );
}

export function encodeOne(code: number, encoding: Encoding): string {
  return (code === MALFORMED ? null : encoding.encode(code)) ?? substituteFor(code, encoding);
}

export function encodeAll(codePoints: readonly number[], encoding: Encoding): string {
  return joinTexts(codePoints, (code) => encodeOne(code, encoding));
}

export function recode(text: string, source: Encoding, target: Encoding): string {
  return mapCodePoints(text, source, (code) => encodeOne(code, target));
}

export function isCodePoint(value: number): boolean {
  return value >= 0 && value <= 0x10ffff && !isSurrogate(value);
}

builtin('mb_internal_encoding(?string $encoding = null): string|bool', (name) => {
  if (name === null) return settings().encoding;
  settings().encoding = encodingFrom(name, 1).name;
  settings().isEncodingChosen = true;
  return true;
});

builtin('mb_substitute_character(string|int|null $substitute_character = null): string|int|bool', (substitute) => {
  if (substitute === null) return settings().substitute;
  if (typeof substitute !== 'string') {
    if (!isCodePoint(Number(substitute))) throw argumentValueError(1, 'is not a valid codepoint');
  } else if (!/^(none|long|entity)$/i.test(substitute)) {
    throw argumentValueError(1, 'must be "none", "long", "entity" or a valid codepoint');
  }
  settings().substitute = typeof substitute === 'string' ? lowerCase(substitute) : Number(substitute);
  return true;
});

builtin('mb_list_encodings(): array', () => listOf(ENCODINGS.map(({ name }) => name)), { elements: newString });
builtin('mb_encoding_aliases(string $encoding): array', (name) => listOf(aliasesOf(encodingFrom(name, 1))), {
  elements: newString,
});
builtin('mb_preferred_mime_name(string $encoding): string|false', (name) =>
  encodingFrom(name, 1).name.replace(/^ASCII$/, 'US-ASCII'),
);

builtin('mb_language(?string $language = null): string|bool', (name) => {
  if (name === null) return settings().language;
  // The others change the order in which encodings are detected.
  const language = [/^(neutral)$/i, /^(uni)(?:versal)?$/i].map((pattern) => pattern.exec(name)?.[1]).find(Boolean);
  if (language === undefined && !/^en(?:glish)?$/i.test(name)) throw lacks(`the language ${name} for mbstring`);
  settings().language = language === undefined ? 'English' : lowerCase(language);
  return true;
});

builtin('mb_get_info(string $type = "all"): array|string|int|false|null', (type) => {
  const { encoding, substitutions, language, detectOrder, substitute } = settings();
  const isEnglish = language === 'English';
  const info = recordOf({
    internal_encoding: encoding,
    http_output:
      ['mbstring.http_output', 'output_encoding', 'default_charset'].map(iniString).find(Boolean) ?? UTF8.name,
    http_output_conv_mimetypes: iniString('mbstring.http_output_conv_mimetypes'),
    mail_charset: isEnglish ? 'ISO-8859-1' : UTF8.name,
    mail_header_encoding: isEnglish ? 'Quoted-Printable' : 'BASE64',
    mail_body_encoding: isEnglish ? '8bit' : 'BASE64',
    illegal_chars: substitutions,
    encoding_translation: 'Off',
    language,
    detect_order: listOf(detectOrder),
    substitute_character: substitute,
    strict_detection: 'Off',
  });
  const key = lowerCase(type);
  if (key === 'all') return info;
  return key === 'http_input' ? null : (info.get(key) ?? failWithWarning('argument #1 ($type) must be a valid type'));
});
