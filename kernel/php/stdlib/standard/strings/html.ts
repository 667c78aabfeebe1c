import { arrayOf } from '../../../heap/elements.ts';
import { noticeInFunction, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { iniString } from '../../../runtime/ini.ts';
import { subjectIfUnchanged } from '../../../runtime/natives/string-results.ts';
import { replaceMatches } from '../../../values/scanning.ts';
import { newUnlessEmpty } from '../../../values/strings.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { builtin, builtinConstants } from '../../declare.ts';
import { untilNul } from './characters.ts';
import { type Charset, findCharset, UTF8 } from './charsets.ts';
import { allowsCharacter, allowsNumericEntity, DOCTYPES, entityTable, entityText } from './entities.ts';

const SINGLE_QUOTES = 1;
const DOUBLE_QUOTES = 2;
const ENT_IGNORE = 4;
const ENT_SUBSTITUTE = 8;
const ENT_DISALLOWED = 128;
const DOCTYPE_BITS = 48;
const HTML_ENTITIES = 1;
const ENTITY = /&(?:#(\d+|[xX][\da-fA-F]+)|([a-zA-Z\d]+));/g;
const ENTITY_HERE = new RegExp(ENTITY.source, 'y');
const SHORT_TEXT = 200;
const IS_SPECIAL = Array.from({ length: 128 }, (_, code) => `&<>"'`.includes(String.fromCharCode(code)));
const NEEDS_WORK = /[&<>"'\x80-\xff]/g;
const ANY_BYTE = /[^]/g;

builtinConstants({
  HTML_SPECIALCHARS: 0,
  HTML_ENTITIES,
  ENT_COMPAT: DOUBLE_QUOTES,
  ENT_QUOTES: SINGLE_QUOTES | DOUBLE_QUOTES,
  ENT_NOQUOTES: 0,
  ENT_IGNORE,
  ENT_SUBSTITUTE,
  ENT_DISALLOWED,
  ...DOCTYPES,
});

function chooseCharset(given: string | null): Charset {
  if (given === 'UTF-8') return UTF8;
  const name = untilNul(given ?? '') || iniString('internal_encoding') || iniString('default_charset') || 'UTF-8';
  const charset = findCharset(name);
  if (charset === undefined) warnInFunction(`Charset "${name}" is not supported, assuming UTF-8`);
  return charset ?? UTF8;
}

function isSparedQuote(text: string, flags: number): boolean {
  return (text === "'" && !(flags & SINGLE_QUOTES)) || (text === '"' && !(flags & DOUBLE_QUOTES));
}

function entityNumber(digits: string): number {
  return Number(`0${digits}`);
}

/** php_escape_html_entities_ex */
class Escaper {
  private readonly input: string;
  private readonly flags: number;
  private readonly doctype: number;
  private readonly charset: Charset;
  private at = 0;

  constructor(input: string, flags: number, charset: Charset) {
    this.input = input;
    this.flags = flags;
    this.doctype = flags & DOCTYPE_BITS;
    this.charset = charset;
  }

  escape(all: boolean, doubleEncode: boolean): string {
    const { input, flags } = this;
    const names = entityTable(this.doctype, all).nameByText;
    const hasPairs = all && this.doctype === DOCTYPES.ENT_HTML5;
    const stops = hasPairs || flags & ENT_DISALLOWED ? ANY_BYTE : NEEDS_WORK;
    const result = new TextBuilder();
    for (stops.lastIndex = 0; stops.test(input); stops.lastIndex = this.at) {
      result.add(input.slice(this.at, (this.at = stops.lastIndex - 1)));
      const bytes = (!doubleEncode && this.readEntity()) || this.readCharacter();
      if (bytes !== undefined) {
        result.add(bytes.length > 1 && bytes[0] === '&' ? bytes : this.escapeCharacter(bytes, names, all));
      } else if (!(flags & (ENT_IGNORE | ENT_SUBSTITUTE))) return '';
      else if (!(flags & ENT_IGNORE)) result.add(this.charset.replacement);
    }
    return result.text() + input.slice(this.at);
  }

  /** Undefined for an invalid sequence. */
  private readCharacter(): string | undefined {
    if (this.input.charCodeAt(this.at) < 128) return this.input[this.at++];
    const { nonAscii } = this.charset;
    nonAscii.lastIndex = this.at;
    const match = nonAscii.exec(this.input)!;
    this.at += match[0].length;
    return match[1];
  }

  /** An entity that is there already, if it is valid. */
  private readEntity(): string | undefined {
    ENTITY_HERE.lastIndex = this.at;
    const match = ENTITY_HERE.exec(this.input);
    if (match === null) return undefined;
    if (
      match[1] === undefined
        ? entityText(match[2], this.doctype, true) === undefined
        : !this.keepsNumber(entityNumber(match[1]))
    ) {
      return undefined;
    }
    this.at += match[0].length;
    return match[0];
  }

  private keepsNumber(code: number): boolean {
    return code <= 0x10ffff && (!(this.flags & ENT_DISALLOWED) || allowsNumericEntity(this.doctype, code));
  }

  private textOf(bytes: string | undefined): string | undefined {
    if (bytes === undefined || bytes < '\x80') return bytes;
    const code = this.charset.decode(bytes);
    return code === undefined ? undefined : String.fromCodePoint(code);
  }

  private escapeCharacter(bytes: string, names: Map<string, string>, all: boolean): string {
    const hasPairs = all && this.doctype === DOCTYPES.ENT_HTML5;
    const text = this.textOf(bytes);
    if (text === undefined || isSparedQuote(text, this.flags)) return bytes;
    const name = (hasPairs ? this.readPair(text, names) : undefined) ?? names.get(text);
    if (name !== undefined) return `&${name};`;
    // htmlspecialchars() does not look up what a byte beyond `}` means in a legacy charset.
    if (!all && bytes > '}' && !this.charset.isUnicode) return bytes;
    return this.flags & ENT_DISALLOWED && !allowsCharacter(this.doctype, text.codePointAt(0)!)
      ? this.charset.replacement
      : bytes;
  }

  private readPair(first: string, names: Map<string, string>): string | undefined {
    const start = this.at;
    const second = start < this.input.length ? this.textOf(this.readCharacter()) : undefined;
    const name = second === undefined ? undefined : names.get(first + second);
    if (name === undefined) this.at = start;
    return name;
  }
}

/**
 * The usual call of htmlspecialchars(), without the patterns that take long to start. Null unless the text is ASCII.
 */
function escapeShortAscii(text: string, flags: number): string | null {
  const { length } = text;
  let result = '';
  let done = 0;
  for (let at = 0; at < length; at++) {
    const code = text.charCodeAt(at);
    if (code > 127) return null;
    if (IS_SPECIAL[code] && !isSparedQuote(text[at], flags)) {
      result += `${text.slice(done, at)}&${entityTable(flags & DOCTYPE_BITS, false).nameByText.get(text[at])};`;
      done = at + 1;
    }
  }
  return done === 0 ? text : result + text.slice(done);
}

/** htmlentities(), leaving alone the entities that are there. */
export function escapeEntities(text: string, withQuotes: boolean): string {
  return new Escaper(text, withQuotes ? SINGLE_QUOTES | DOUBLE_QUOTES : 0, UTF8).escape(true, false);
}

function encodeText(text: string, charset: Charset): string | undefined {
  const parts = Array.from(text, (character) => charset.encode(character.codePointAt(0)!));
  return parts.includes(undefined) ? undefined : parts.join('');
}

function numericEntityText(code: number, doctype: number, all: boolean): string | undefined {
  if (!allowsCharacter(doctype, code) || (doctype === DOCTYPES.ENT_HTML5 && code === 13)) return undefined;
  const text = String.fromCodePoint(code);
  return all || `&<>"'`.includes(text) ? text : undefined;
}

function decode(input: string, flags: number, charset: Charset, all: boolean): string {
  const doctype = flags & DOCTYPE_BITS;
  return replaceMatches(input, ENTITY, (entity, digits?: string, name?: string) => {
    const text =
      digits === undefined ? entityText(name!, doctype, all) : numericEntityText(entityNumber(digits), doctype, all);
    if (text === undefined || isSparedQuote(text, flags) || (charset !== UTF8 && text.length > 1)) return entity;
    return encodeText(text, charset) ?? entity;
  });
}

const FLAGS = 'int $flags = ENT_QUOTES | ENT_SUBSTITUTE | ENT_HTML401';

for (const [name, all] of [
  ['htmlspecialchars', false],
  ['htmlentities', true],
] as const) {
  builtin(
    `${name}(string $string, ${FLAGS}, ?string $encoding = null, bool $double_encode = true): string`,
    (string, flags, encoding, twice) => {
      if (string === '') return '';
      const charset = chooseCharset(encoding);
      if (all && charset.isPartial) {
        noticeInFunction(
          'Only basic entities substitution is supported for multi-byte encodings other than UTF-8; ' +
            'functionality is equivalent to htmlspecialchars',
        );
      }
      const isUsual = !all && twice && charset === UTF8 && !(flags & ENT_DISALLOWED) && string.length < SHORT_TEXT;
      return (
        (isUsual ? escapeShortAscii(string, flags) : null) ??
        new Escaper(string, flags, charset).escape(all && !charset.isPartial, twice)
      );
    },
    { result: newUnlessEmpty },
  );
}

builtin(
  `htmlspecialchars_decode(string $string, ${FLAGS}): string`,
  (string, flags) => decode(string, flags, UTF8, false),
  { result: subjectIfUnchanged },
);

builtin(
  `html_entity_decode(string $string, ${FLAGS}, ?string $encoding = null): string`,
  (string, flags, encoding) => {
    return string.includes('&') ? decode(string, flags, chooseCharset(encoding), true) : string;
  },
  { result: subjectIfUnchanged },
);

builtin(
  `get_html_translation_table(int $table = HTML_SPECIALCHARS, ${FLAGS}, string $encoding = "UTF-8"): array`,
  (table, flags, encoding) => {
    const charset = chooseCharset(encoding);
    const rows: [string, string][] = [];
    for (const [text, name] of entityTable(flags & DOCTYPE_BITS, table !== 0 && !charset.isPartial).nameByText) {
      const bytes = encodeText(text, charset);
      if (bytes !== undefined && !isSparedQuote(text, flags)) rows.push([bytes, `&${name};`]);
    }
    return arrayOf(rows.sort(([one], [other]) => (one < other ? -1 : 1)));
  },
);

builtin(
  'nl2br(string $string, bool $use_xhtml = true): string',
  (string, xhtml) => replaceMatches(string, /\r\n|\n\r|\n|\r/g, (lineEnd) => (xhtml ? '<br />' : '<br>') + lineEnd),
  { result: subjectIfUnchanged },
);
