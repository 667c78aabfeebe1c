// What things are called. Engine text is bytes; everything that leaves here is Unicode that is safe to print on one
// line.
import type { PhpClass } from '../php/runtime/classes/class.ts';
import type { Step } from '../php/runtime/frames/code.ts';
import type { UserFrame } from '../php/runtime/frames/user-frame.ts';
import { request } from '../php/runtime/request.ts';
import { PhpArray } from '../php/values/array.ts';
import { decodeUtf8, encodeUtf8 } from '../php/values/bytes.ts';
import { formatFloat } from '../php/values/numbers.ts';
import { PhpObject } from '../php/values/object.ts';
import { Resource } from '../php/values/resource.ts';
import { CountedString, isString, textOf } from '../php/values/strings.ts';
import { type Counted, isFloat, isNumber, type Key, numberOf, Ref, type Slot } from '../php/values/value.ts';
import { fromNotebook, withFilesFromNotebook } from './file-names.ts';
import type { Hold } from './heap-index.ts';

/** Controls, and the marks that would break a line or turn its direction. */
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]/g;
const NOT_PLAIN = /[^ -~]/;
const ESCAPES: Record<string, string | undefined> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\x1b': '\\e' };
const IDENTIFIER = /^[a-zA-Z_\x80-\xff][\w\x80-\xff]*$/;
const THOUSANDS = /\B(?=(?:\d{3})+$)/g;

function escapeCharacter(character: string): string {
  const code = character.charCodeAt(0);
  return ESCAPES[character] ?? (code < 0x80 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u{${code.toString(16)}}`);
}

export function oneLine(text: string): string {
  return text.replace(UNPRINTABLE, escapeCharacter);
}

export function readable(bytes: string): string {
  return NOT_PLAIN.test(bytes) ? oneLine(decodeUtf8(bytes)) : bytes;
}

export function fileName(path: string): string {
  return readable(fromNotebook(path));
}

export function shorten(text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

export function formatCount(count: number): string {
  return String(count).replace(THOUSANDS, ',');
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A PHP string literal. One that is longer than `limit` bytes ends in an ellipsis. */
function quote(bytes: string, limit = 40): string {
  const cut = bytes.length > limit;
  const kept = cut ? bytes.slice(0, limit).replace(/[\xc0-\xff][\x80-\xbf]{0,2}$/, '') : bytes;
  const text = decodeUtf8(kept);
  const isText = encodeUtf8(text) === kept;
  const tail = cut ? '…' : '';
  if (isText && oneLine(text) === text) return `'${text.replace(/'|\\(?=['\\]|$)/g, '\\$&')}${tail}'`;
  const escaped = (isText ? text : kept).replace(/["\\$]/g, '\\$&');
  const inHex = (byte: string): string => `\\x${byte.charCodeAt(0).toString(16)}`;
  return `"${oneLine(isText ? escaped : escaped.replace(/[\x80-\xff]/g, inHex))}${tail}"`;
}

export type NamedClass = Pick<PhpClass, 'displayName'>;

const classNames = new WeakMap<NamedClass, string>();

export function className({ cls }: { cls: NamedClass }): string {
  let name = classNames.get(cls);
  if (name === undefined) classNames.set(cls, (name = readable(cls.displayName)));
  return name;
}

/** What like siblings have in common: `Job`, or `array`. */
export function sortOf(value: Counted): string {
  if (value instanceof PhpObject) return className(value);
  if (value instanceof CountedString) return 'string';
  return value instanceof PhpArray ? 'array' : value instanceof Ref ? '& reference' : 'resource';
}

/** `Connection#3`, `array(2)`, `'text'`, `1.0`. */
export function labelOf(slot: Slot, stringLimit = 40): string {
  if (slot instanceof PhpObject) return `${className(slot)}#${slot.handle}`;
  if (slot instanceof PhpArray) return slot.size === 0 ? '[]' : `array(${formatCount(slot.size)})`;
  if (slot instanceof Ref) return '& reference';
  if (slot instanceof Resource) return `resource(${slot.id}) ${slot.type === 'Unknown' ? 'closed' : slot.type}`;
  if (isString(slot)) return quote(textOf(slot), stringLimit);
  if (isNumber(slot) && isFloat(slot)) return formatFloat(numberOf(slot), -1).replace(/^-?\d+$/, '$&.0');
  return slot === undefined ? 'uninitialized' : String(slot as number | bigint | boolean | null);
}

export function keyLabel(key: Key, limit?: number): string {
  return typeof key === 'string' ? quote(key, limit) : String(key);
}

function memberName(key: Key): string {
  const name = String(key);
  return IDENTIFIER.test(name) ? readable(name) : `{${quote(name, Infinity)}}`;
}

export function variableName(key: Key): string {
  return `$${memberName(key)}`;
}

/** A hidden field of a built-in class that holds nothing, and is not worth a row. */
export function isVacant(slot: Slot, kind: Hold['kind']): boolean {
  return slot === null && (kind === 'this' || kind === 'internal' || kind === 'temporary');
}

/** A hold on its own, as a row of a box shows it: `db`, `[0]`, `use ($db)`. */
export function holdLabel({ kind, key }: Hold, keyLimit?: number): string {
  switch (kind) {
    case 'element':
      return `[${keyLabel(key, keyLimit)}]`;
    case 'property':
      return memberName(key);
    case 'key':
      return `key ${keyLabel(key, keyLimit)}`;
    case 'referent':
      return '';
    case 'global':
    case 'local':
      return variableName(key);
    case 'argument':
      return typeof key === 'number' ? `argument ${key + 1}` : `argument ${variableName(key)}`;
    case 'temporary':
      return key === '' || key === 'value' ? 'temporary' : `temporary (${readable(String(key))})`;
    case 'this':
      return '$this';
    case 'use':
      return `use (${variableName(key)})`;
    case 'staticVariable':
      return String(key).includes('::') ? readable(withFilesFromNotebook(String(key))) : `static ${variableName(key)}`;
    case 'literal':
      return 'a literal in the source';
    case 'weakMapValue':
      return `[${labelOf(request.objects.byHandle[key as number])}]`;
    case 'staticProperty':
    case 'constant':
    case 'internal':
      return readable(String(key));
  }
}

/** A hold as a piece of a path: `->db`, `[0]`, ` → use ($db)`. */
export function holdSegment(hold: Hold, keyLimit?: number): string {
  const label = holdLabel(hold, keyLimit);
  if (hold.kind === 'property') return `->${label}`;
  if (hold.kind === 'element' || hold.kind === 'weakMapValue' || hold.kind === 'referent') return label;
  return hold.kind === 'local' ? ` → local ${label}` : ` → ${label}`;
}

/** A frame is known by its function or, if it runs top-level code, by its cell or file. */
export function frameName(owner: string): string {
  return /^[\w\\:@\x80-\xff]+$/.test(owner) ? `${readable(owner)}()` : fileName(withFilesFromNotebook(owner));
}

/** A call, as a stack shows it. */
export function callName({ code, fn }: UserFrame): string {
  if (code.kind !== 'function') return fileName(code.file);
  return fn.signature.isClosure ? '{closure}' : `${readable(fn.displayName)}()`;
}

/** A hold by the request itself, which starts a path. */
export function rootName(hold: Hold): string {
  return hold.owner ? `${frameName(hold.owner)}${holdSegment(hold)}` : holdLabel(hold);
}

/** `cell 2 line 4` */
export function placeOf(step: Pick<Step, 'file' | 'line'>): string {
  return `${fileName(step.file)} line ${step.line}`;
}

/** A statement's first line, without its semicolon. */
export function statementOf({ statementText }: Pick<Step, 'statementText'>): string {
  if (statementText === '') return 'the end of the code';
  const [first, ...rest] = statementText.slice(0, 400).replace(/\s*;$/, '').trim().split('\n');
  return shorten(readable(first.trim().replace(/;$/, '')), 70) + (rest.length > 0 ? ' …' : '');
}

/** Where the user's own code had an object created, if that is known. */
export function birthOf(object: PhpObject): Step | null {
  return object.birth as Step | null;
}
