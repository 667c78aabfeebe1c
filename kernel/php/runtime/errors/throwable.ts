// The fields and the text of Exception and Error.
import { madeString } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { replaceEachByte } from '../../values/bytes.ts';
import { formatFloat } from '../../values/numbers.ts';
import { PhpObject } from '../../values/object.ts';
import { Resource } from '../../values/resource.ts';
import { unboxed } from '../../values/strings.ts';
import { deref, type Float, isFloat, isInt, type Key, numberOf, Ref, retain, type Value } from '../../values/value.ts';
import { currentPosition } from '../frames/stack.ts';
import { declareIni, iniBool, iniInt } from '../ini.ts';
import { getProperty, setProperty } from '../objects/properties.ts';
import { toInt, toStr } from '../operators/conversions.ts';
import { request } from '../request.ts';
import { upToNul } from '../symbols/names.ts';
import { backtrace } from './backtrace.ts';
import { warn } from './diagnostics.ts';
import { chainOf } from './exceptions.ts';

declareIni({
  'zend.exception_ignore_args': '0',
  'zend.exception_string_param_max_len': { default: '15', onChange: isArgumentLength },
});

function isArgumentLength(value: string): boolean {
  const length = Number.parseInt(value, 10) || 0;
  return length >= 0 && length <= 1_000_000;
}

const ESCAPES: Record<string, string> = {
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '\f': '\\f',
  '\v': '\\v',
  '\\': '\\\\',
  '\x1b': '\\e',
};

/** Exception and Error declare these first, in the same order, and a subclass keeps their places. */
const FIELDS = ['message', 'string', 'code', 'file', 'line', 'trace', 'previous'];

function slotOf(exception: PhpObject, name: string): number {
  for (let slot = 0; slot < FIELDS.length; slot++) if (FIELDS[slot] === name) return slot;
  return exception.cls.properties.get(name)!.slot;
}

/** A subclass may have put hooks on a field, or unset it, or bound it to a reference. */
function isPlainField(exception: PhpObject, slot: number): boolean {
  const held = exception.slots[slot];
  return (
    !exception.cls.slotProperties[slot].hasHooks &&
    !(held instanceof Ref) &&
    (held !== undefined || exception.extras === null)
  );
}

export function throwableField(exception: PhpObject, name: string): Value {
  return deref(exception.slots[slotOf(exception, name)]) ?? null;
}

/** As a method of the base class would read it. Borrowed or pooled. */
export function readThrowableField(exception: PhpObject, name: string): Value {
  const slot = slotOf(exception, name);
  return isPlainField(exception, slot)
    ? throwableField(exception, name)
    : getProperty(exception, name, exception.cls.slotProperties[slot].prototype.owner);
}

export function writeThrowableField(exception: PhpObject, name: string, value: Value): void {
  const slot = slotOf(exception, name);
  if (isPlainField(exception, slot)) setThrowableField(exception, name, value);
  else setProperty(exception, name, value, exception.cls.slotProperties[slot].prototype.owner);
}

export function setThrowableField(exception: PhpObject, name: string, value: Value): void {
  const slot = slotOf(exception, name);
  const old = exception.slots[slot];
  exception.slots[slot] = retain(value);
  release(old);
}

export function initializeThrowable(exception: PhpObject): void {
  const { file, line } = currentPosition();
  setThrowableField(exception, 'trace', pooled(backtrace({ withArguments: !iniBool('zend.exception_ignore_args') })));
  setThrowableField(exception, 'file', madeString(file === 'Unknown' ? '[no active file]' : file));
  setThrowableField(exception, 'line', line);
}

/** Escapes the bytes that are not printable, as a stack trace does (smart_str_append_escaped). */
export function escapeBytes(bytes: string): string {
  return replaceEachByte(
    bytes,
    /[^ -[\]-~]/g,
    (byte) => ESCAPES[byte] ?? `\\x${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
}

/** A value as a trace or a message shows it, with a long string cut. */
export function briefValue(given: Value): string {
  const value = unboxed(given);
  if (typeof value === 'string') {
    const most = iniInt('zend.exception_string_param_max_len');
    return `'${escapeBytes(value.slice(0, most))}${value.length > most ? '...' : ''}'`;
  }
  if (value === null) return 'NULL';
  if (value instanceof PhpArray) return 'Array';
  if (value instanceof Resource) return `Resource id #${value.id}`;
  if (value instanceof PhpObject) {
    return value.cls.kind === 'enum'
      ? `${value.cls.name}::${toStr(value.slots[0] as Value)}`
      : `Object(${value.cls.displayName})`;
  }
  if (!isFloat(value)) return `${value as number | boolean}`;
  const text = formatFloat(numberOf(value as Float), iniInt('precision'));
  return /^-?\d+$/.test(text) && request.profile.tracesShowWholeFloats ? `${text}.0` : text;
}

function placeOfEntry(entry: PhpArray): string {
  const file = unboxed(entry.get('file'));
  if (file === undefined) return '[internal function]: ';
  if (typeof file !== 'string') {
    warn('File name is not a string');
    return '[unknown file]: ';
  }
  const line = entry.get('line') ?? 0;
  if (!isInt(line)) warn('Line is not an int');
  return `${file}(${isInt(line) ? line : 0}): `;
}

function callOfEntry(entry: PhpArray): string {
  const name = ['class', 'type', 'function'].map((field) => {
    const value = unboxed(entry.get(field));
    if (value === undefined || typeof value === 'string') return upToNul(value ?? '');
    warn(`Value for ${field} is not a string`);
    return '[unknown]';
  });
  const args = entry.get('args');
  if (args !== undefined && !(args instanceof PhpArray)) warn('args element is not an array');
  const describe = ([key, value]: [Key, Value]): string =>
    (typeof key === 'string' ? `${key}: ` : '') + briefValue(value);
  return `${name.join('')}(${args instanceof PhpArray ? [...args.entries()].map(describe).join(', ') : ''})`;
}

export function traceToString(trace: PhpArray, withMain = true): string {
  let text = '';
  let number = 0;
  for (const [key, entry] of trace.entries()) {
    if (entry instanceof PhpArray) text += `#${number++} ${placeOfEntry(entry)}${callOfEntry(entry)}\n`;
    else warn(`Expected array for frame ${key}`);
  }
  return withMain ? `${text}#${number} {main}` : text;
}

function describeOne(exception: PhpObject): string {
  let message = toStr(readThrowableField(exception, 'message'));
  const { key, displayName } = exception.cls;
  if ((key === 'typeerror' || key === 'argumentcounterror') && message.includes(', called in ')) {
    message += ' and defined';
  }
  const trace = throwableField(exception, 'trace');
  const place = `${toStr(throwableField(exception, 'file'))}:${toInt(throwableField(exception, 'line'))}`;
  const calls = trace instanceof PhpArray ? traceToString(trace) : '#0 {main}\n';
  return `${displayName}${message === '' ? '' : `: ${message}`} in ${place}\nStack trace:\n${calls}`;
}

export function throwableToString(exception: PhpObject): string {
  const text = chainOf(exception).map(describeOne).toReversed().join('\n\nNext ');
  setThrowableField(exception, 'string', madeString(text));
  return text;
}
