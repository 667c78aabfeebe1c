import { madeString, newArray, push, put } from '../../heap/elements.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { pokeProperty } from '../../runtime/objects/property-table.ts';
import { EMPTY_ARRAY, type PhpArray } from '../../values/array.ts';
import { normalizedKey } from '../../values/keys.ts';
import { parseNumericPrefix } from '../../values/numbers.ts';
import type { PhpObject } from '../../values/object.ts';
import { pace, paceGrowth } from '../../values/pacing.ts';
import type { Unboxed } from '../../values/strings.ts';
import { TextBuilder } from '../../values/text-builder.ts';
import type { Value } from '../../values/value.ts';
import { encodeCodePoint, isSurrogate, isWellFormedAt, sequenceLength } from '../mbstring/utf8.ts';
import { FLAGS, JsonFailure, MAX_NESTING } from './options.ts';

const SPACE = /[ \t\r\n]*/y;
const PLAIN_RUN = /[ !#-[\]-\x7f]*/y;
const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const UNICODE_ESCAPE = /\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|\\u[\da-fA-F]{4}/y;
const WORDS = new Map<string, Unboxed<Value>>([
  ['true', true],
  ['false', false],
  ['null', null],
]);
const SHORT_ESCAPES: Partial<Record<string, string>> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  '"': '"',
  '\\': '\\',
  '/': '/',
};

/** Punctuation stands for itself. */
type Token = '{' | '}' | '[' | ']' | ':' | ',' | 'string' | 'literal' | 'end';

export class Decoder {
  private readonly json: string;
  private readonly flags: number;
  private readonly maxDepth: number;
  private offset = 0;
  /** The value of the last string or literal token. */
  private scalar: Unboxed<Value> = null;

  constructor(json: string, flags: number, maxDepth: number) {
    this.json = json;
    this.flags = flags;
    this.maxDepth = Math.min(maxDepth, MAX_NESTING);
  }

  decode(): Value {
    const value = this.value(this.nextToken(), 0);
    if (this.nextToken() !== 'end') throw new JsonFailure('SYNTAX');
    return value;
  }

  private take(sticky: RegExp): string {
    const start = (sticky.lastIndex = this.offset);
    if (sticky.test(this.json)) this.offset = sticky.lastIndex;
    return this.json.slice(start, this.offset);
  }

  private nextToken(): Token {
    pace();
    if (this.json.charCodeAt(this.offset) <= 32) this.take(SPACE);
    if (this.offset >= this.json.length) return 'end';
    const first = this.json[this.offset];
    if ('{}[]:,"'.includes(first)) {
      this.offset++;
      if (first !== '"') return first as Token;
      this.scalar = this.string();
      return 'string';
    }
    const literal = this.take(LITERAL);
    if (literal === '') {
      throw new JsonFailure(first < ' ' ? 'CTRL_CHAR' : isWellFormedAt(this.json, this.offset) ? 'SYNTAX' : 'UTF8');
    }
    const number = parseNumericPrefix(literal);
    if (number === null) this.scalar = WORDS.get(literal) ?? null;
    else this.scalar = number.overflowed && this.flags & FLAGS.JSON_BIGINT_AS_STRING ? literal : number.value;
    return 'literal';
  }

  private string(): string {
    const plain = this.take(PLAIN_RUN);
    if (this.json[this.offset] === '"') {
      this.offset++;
      return plain;
    }
    const text = new TextBuilder();
    text.add(plain);
    while (this.json[this.offset] !== '"') {
      if (this.json.charAt(this.offset) < ' ') throw new JsonFailure('CTRL_CHAR');
      text.add(this.json[this.offset] === '\\' ? this.escape() : this.multibyte());
      text.add(this.take(PLAIN_RUN));
    }
    this.offset++;
    return text.text();
  }

  private escape(): string {
    const units = this.take(UNICODE_ESCAPE)
      .split('\\u')
      .slice(1)
      .map((digits) => parseInt(digits, 16));
    if (units.length > 0) {
      const codePoint = String.fromCharCode(...units).codePointAt(0)!;
      if (isSurrogate(codePoint)) throw new JsonFailure('UTF16');
      return encodeCodePoint(codePoint);
    }
    const escaped = SHORT_ESCAPES[this.json.charAt(this.offset + 1)];
    if (escaped === undefined) throw new JsonFailure('SYNTAX');
    this.offset += 2;
    return escaped;
  }

  private multibyte(): string {
    const start = this.offset;
    if (isWellFormedAt(this.json, start)) {
      return this.json.slice(start, (this.offset += sequenceLength(this.json.charCodeAt(start))));
    }
    this.offset++;
    if (this.flags & FLAGS.JSON_INVALID_UTF8_SUBSTITUTE) return encodeCodePoint(0xfffd);
    if (this.flags & FLAGS.JSON_INVALID_UTF8_IGNORE) return '';
    throw new JsonFailure('UTF8');
  }

  private value(token: Token, depth: number): Value {
    if (token === 'string' || token === 'literal') {
      return typeof this.scalar === 'string' ? madeString(this.scalar) : this.scalar;
    }
    if (token !== '[' && token !== '{') throw new JsonFailure('SYNTAX');
    if (depth + 1 >= this.maxDepth) throw new JsonFailure('DEPTH');
    if (token === '{' && !(this.flags & FLAGS.JSON_OBJECT_AS_ARRAY)) return this.object(depth + 1);
    let array: PhpArray | undefined;
    this.members(token === '[' ? ']' : '}', (first) => {
      array ??= newArray();
      if (token === '[') push(array, this.value(first, depth + 1));
      else put(array, normalizedKey(madeString(this.key(first))), this.value(this.nextToken(), depth + 1));
      paceGrowth(array.size);
    });
    return array ?? EMPTY_ARRAY;
  }

  /** PHP makes an object only once its first member is complete, which shows in the order of handles. */
  private object(depth: number): PhpObject {
    let object: PhpObject | undefined;
    this.members('}', (first) => {
      const name = this.key(first);
      const value = this.value(this.nextToken(), depth);
      if (name.startsWith('\0')) throw new JsonFailure('INVALID_PROPERTY_NAME');
      pokeProperty((object ??= newObject('stdClass')), madeString(name), value);
    });
    return object ?? newObject('stdClass');
  }

  private key(token: Token): string {
    const key = this.scalar as string;
    if (token !== 'string' || this.nextToken() !== ':') throw new JsonFailure('SYNTAX');
    return key;
  }

  private members(closer: Token, readMember: (first: Token) => void): void {
    let token = this.nextToken();
    if (token !== ']' && token !== '}') {
      readMember(token);
      for (token = this.nextToken(); token === ','; token = this.nextToken()) readMember(this.nextToken());
    }
    if (token !== closer) throw new JsonFailure(token === ']' || token === '}' ? 'STATE_MISMATCH' : 'SYNTAX');
  }
}
