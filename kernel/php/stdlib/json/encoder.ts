import { keep, scoped } from '../../heap/pool.ts';
import { callMethod } from '../../runtime/calls/calls.ts';
import { iniInt } from '../../runtime/ini.ts';
import { checkInterrupt } from '../../runtime/interrupts.ts';
import { holding } from '../../runtime/objects/objects.ts';
import { peekProperty, withProperties } from '../../runtime/objects/property-table.ts';
import { requestState } from '../../runtime/request.ts';
import { PhpArray } from '../../values/array.ts';
import { interned } from '../../values/bytes.ts';
import { formatFloat, parseNumeric } from '../../values/numbers.ts';
import { PhpObject } from '../../values/object.ts';
import { isString, textOf } from '../../values/strings.ts';
import { TextBuilder } from '../../values/text-builder.ts';
import { deref, isCounted, isInt, isNumber, type Key, numberOf, type Value } from '../../values/value.ts';
import { codePointAt, isWellFormedAt, sequenceLength } from '../mbstring/utf8.ts';
import { type ErrorName, FLAGS, JsonFailure, MAX_NESTING } from './options.ts';

const PLAIN_TEXT = /^[ !#-%(-.0-;=?-[\]-~]*$/;
const PLAIN_BYTES = Array.from({ length: 256 }, (_, code) => PLAIN_TEXT.test(String.fromCharCode(code)));
const SHORT_ESCAPES = new Map(
  Object.entries({ '\b': '\\b', '\f': '\\f', '\n': '\\n', '\r': '\\r', '\t': '\\t', '"': '\\"', '\\': '\\\\' }),
);
const ANY_HEX_FLAG = FLAGS.JSON_HEX_TAG | FLAGS.JSON_HEX_AMP | FLAGS.JSON_HEX_APOS | FLAGS.JSON_HEX_QUOT;
const HEX_FLAGS: Partial<Record<string, number>> = {
  '<': FLAGS.JSON_HEX_TAG,
  '>': FLAGS.JSON_HEX_TAG,
  '&': FLAGS.JSON_HEX_AMP,
  "'": FLAGS.JSON_HEX_APOS,
  '"': FLAGS.JSON_HEX_QUOT,
};

/** Shared by all encoders, because jsonSerialize() may itself call json_encode(). */
const objectsInProgress = requestState(() => ({ handles: new Set<number>() }));

/** The same few names come up in record after record. These are written alike under all flags. */
const plainNames = new Map<string, string>();
const MOST_PLAIN_NAMES = 256;
const LONGEST_PLAIN_NAME = 32;

/** Where the bytes that need no escape end, from this offset on. */
function endOfPlain(text: string, start: number): number {
  const { length } = text;
  let offset = start;
  while (offset < length && PLAIN_BYTES[text.charCodeAt(offset)]) offset++;
  return offset;
}

function unicodeEscape(codePoint: number): string {
  return String.fromCodePoint(codePoint).replace(
    /[^]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A malformed sequence takes with it the bytes that could not start another (php_next_utf8_char). */
function malformedLength(text: string, offset: number): number {
  const longest = Math.min(sequenceLength(text.charCodeAt(offset)), text.length - offset);
  let length = 1;
  while (length < longest && /[\x80-\xc1\xf5-\xff]/.test(text[offset + length])) length++;
  return length;
}

export class Encoder {
  /** The last error met. With partial output, encoding goes on past it. */
  error: ErrorName = 'NONE';
  private readonly flags: number;
  private readonly maxDepth: number;
  private readonly arraysInProgress: PhpArray[] = [];
  private depth = 0;
  private nesting = 0;

  constructor(flags: number, maxDepth: number) {
    this.flags = flags;
    this.maxDepth = maxDepth;
  }

  encode(value: Value): string {
    if (isString(value)) return this.stringValue(textOf(value));
    if (value === null || typeof value === 'boolean' || isInt(value)) return `${value}`;
    if (isNumber(value)) return this.float(numberOf(value), this.flags & FLAGS.JSON_PRESERVE_ZERO_FRACTION);
    if (!(value instanceof PhpArray || value instanceof PhpObject)) return this.fail('UNSUPPORTED_TYPE', 'null');
    if (++this.nesting > MAX_NESTING) throw new JsonFailure('DEPTH');
    checkInterrupt();
    const json = value instanceof PhpArray ? this.array(value) : scoped(() => this.object(keep(value)));
    this.nesting--;
    return json;
  }

  private fail(error: ErrorName, standIn: string): string {
    if (!(this.flags & FLAGS.JSON_PARTIAL_OUTPUT_ON_ERROR)) throw new JsonFailure(error);
    this.error = error;
    return standIn;
  }

  private float(value: number, keepsFraction: number): string {
    if (!Number.isFinite(value)) {
      this.error = 'INF_OR_NAN';
      return '0';
    }
    const text = formatFloat(value, iniInt('serialize_precision'), 'e');
    return keepsFraction && !text.includes('.') ? `${text}.0` : text;
  }

  private stringValue(text: string): string {
    const number = this.flags & FLAGS.JSON_NUMERIC_CHECK ? parseNumeric(text) : undefined;
    if (number !== undefined && Number.isFinite(numberOf(number))) return this.encode(number);
    return this.quote(text) ?? this.fail('UTF8', 'null');
  }

  /** Null if the text is not UTF-8. */
  private quote(text: string): string | null {
    if (endOfPlain(text, 0) === text.length) return `"${text}"`;
    const json = new TextBuilder();
    json.add('"');
    for (let offset = 0; offset < text.length;) {
      if (PLAIN_BYTES[text.charCodeAt(offset)]) {
        const end = endOfPlain(text, offset);
        json.add(text.slice(offset, end));
        offset = end;
        continue;
      }
      if (isWellFormedAt(text, offset)) {
        const character = text.slice(offset, offset + sequenceLength(text.charCodeAt(offset)));
        json.add(character.length === 1 ? this.escapeAscii(character) : this.escapeMultibyte(character));
        offset += character.length;
        continue;
      }
      if (!(this.flags & FLAGS.JSON_INVALID_UTF8_IGNORE)) {
        if (!(this.flags & FLAGS.JSON_INVALID_UTF8_SUBSTITUTE)) return null;
        json.add(this.escapeMultibyte('\xef\xbf\xbd'));
      }
      offset += malformedLength(text, offset);
    }
    return `${json.text()}"`;
  }

  private escapeAscii(character: string): string {
    if (this.flags & ANY_HEX_FLAG && this.flags & (HEX_FLAGS[character] ?? 0)) {
      return `\\u00${character.charCodeAt(0).toString(16).toUpperCase()}`;
    }
    if (character === '/') return this.flags & FLAGS.JSON_UNESCAPED_SLASHES ? '/' : '\\/';
    return SHORT_ESCAPES.get(character) ?? (character < ' ' ? unicodeEscape(character.charCodeAt(0)) : character);
  }

  private escapeMultibyte(character: string): string {
    const codePoint = codePointAt(character, 0);
    const breaksScripts =
      (codePoint === 0x2028 || codePoint === 0x2029) && !(this.flags & FLAGS.JSON_UNESCAPED_LINE_TERMINATORS);
    return this.flags & FLAGS.JSON_UNESCAPED_UNICODE && !breaksScripts ? character : unicodeEscape(codePoint);
  }

  private array(array: PhpArray): string {
    const kind = !(this.flags & FLAGS.JSON_FORCE_OBJECT) && array.isList() ? 'list' : 'map';
    // Only through a counted element can an array change while it is encoded, or come up again.
    return array.values.some(isCounted) ? this.guardedArray(array, kind) : this.members(array, kind);
  }

  private guardedArray(array: PhpArray, kind: 'list' | 'map'): string {
    if (this.arraysInProgress.includes(array)) return this.fail('RECURSION', 'null');
    this.arraysInProgress.push(array);
    const json = scoped(() => this.members(keep(array), kind));
    this.arraysInProgress.pop();
    return json;
  }

  private object(object: PhpObject): string {
    const { handles } = objectsInProgress();
    if (handles.has(object.handle)) return this.fail('RECURSION', 'null');
    handles.add(object.handle);
    try {
      if (object.cls.isA('jsonserializable')) {
        const replacement = holding(object, () => callMethod(object, 'jsonSerialize'));
        if (replacement !== object) return this.encode(replacement);
      } else if (object.cls.kind === 'enum') {
        return object.cls.backingType
          ? this.encode(peekProperty(object, 'value') ?? null)
          : this.fail('NON_BACKED_ENUM', '0');
      }
      return withProperties(object, 'json', (properties) => this.members(properties, 'properties'));
    } finally {
      handles.delete(object.handle);
    }
  }

  /** With its colon. */
  private name(key: Key): string {
    if (typeof key !== 'string') return `"${key}":`;
    let name = plainNames.get(key);
    if (name !== undefined) return name;
    name = `${this.quote(key) ?? this.fail('UTF8', '""')}:`;
    if (plainNames.size === MOST_PLAIN_NAMES) plainNames.clear();
    if (key.length <= LONGEST_PLAIN_NAME && endOfPlain(key, 0) === key.length) plainNames.set(interned(key), name);
    return name;
  }

  private members(members: PhpArray, kind: 'list' | 'map' | 'properties'): string {
    if (kind === 'list' && members.size === 0) return '[]';
    const isPretty = this.flags & FLAGS.JSON_PRETTY_PRINT;
    const closingBreak = isPretty ? `\n${'    '.repeat(this.depth)}` : '';
    const lineBreak = isPretty ? `${closingBreak}    ` : '';
    const separator = isPretty ? `,${lineBreak}` : ',';
    const json = new TextBuilder();
    this.depth++;
    for (
      let position = members.skipHoles(0);
      position < members.values.length;
      position = members.skipHoles(position + 1)
    ) {
      const key = members.keyAt(position);
      if (kind === 'properties' && typeof key === 'string' && key.startsWith('\0')) continue;
      json.add(json.length === 0 ? lineBreak : separator);
      if (kind !== 'list') json.add(isPretty ? `${this.name(key)} ` : this.name(key));
      json.add(this.encode(deref(members.values[position])!));
    }
    if (this.depth-- > this.maxDepth) this.fail('DEPTH', '');
    if (json.length > 0) json.add(closingBreak);
    return kind === 'list' ? `[${json.text()}]` : `{${json.text()}}`;
  }
}
