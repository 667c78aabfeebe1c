// pack() and unpack(), for a little-endian machine with 64-bit integers.
import { newArray, put } from '../../../heap/elements.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { checkAllocation } from '../../../runtime/memory-limit.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { toFloat, toInt, toStr } from '../../../runtime/operators/conversions.ts';
import { fromByteArray, toByteArray } from '../../../values/bytes.ts';
import { stringKey } from '../../../values/keys.ts';
import { wrapInt } from '../../../values/numbers.ts';
import { pace, paceGrowth } from '../../../values/pacing.ts';
import { matchesOf, replaceMatches } from '../../../values/scanning.ts';
import { newString, newUnlessShort } from '../../../values/strings.ts';
import { joinTexts } from '../../../values/text-builder.ts';
import { float, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { byteFromHex, hexOf, untilNul } from './characters.ts';

const SIZES: Record<string, number | undefined> = {
  c: 1,
  C: 1,
  s: 2,
  S: 2,
  n: 2,
  v: 2,
  i: 4,
  I: 4,
  l: 4,
  L: 4,
  N: 4,
  V: 4,
  q: 8,
  Q: 8,
  J: 8,
  P: 8,
  f: 4,
  g: 4,
  G: 4,
  d: 8,
  e: 8,
  E: 8,
};
const BIG_ENDIAN = 'nNJGE';
const SIGNED = 'csilq';
const FLOATS = 'fgGdeE';
const TEXTS = 'aAZhH';
const MOVES = 'xX@';
const C_INT_MAX = 2147483647;

const scratch = new DataView(new ArrayBuffer(8));
const scratchBytes = new Uint8Array(scratch.buffer);

function packNumber(code: string, size: number, value: Value): string {
  if (!FLOATS.includes(code)) scratch.setBigInt64(0, BigInt(toInt(value)), true);
  else if (size === 4) scratch.setFloat32(0, toFloat(value), true);
  else scratch.setFloat64(0, toFloat(value), true);
  const bytes = scratchBytes.subarray(0, size);
  return fromByteArray(BIG_ENDIAN.includes(code) ? bytes.reverse() : bytes);
}

function unpackNumber(code: string, text: string): Value {
  const bytes = toByteArray(text);
  scratchBytes.fill(0).set(BIG_ENDIAN.includes(code) ? bytes.reverse() : bytes);
  if (FLOATS.includes(code)) {
    return float(text.length === 4 ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true));
  }
  const value = scratch.getBigUint64(0, true);
  return wrapInt(SIGNED.includes(code) ? BigInt.asIntN(8 * text.length, value) : value);
}

function inNibbleOrder(code: string, pair: string): string {
  return code === 'H' ? pair : pair[1] + pair[0];
}

function packHex(code: string, text: string, count: number): string {
  if (count > text.length) warnInFunction(`Type ${code}: not enough characters in string`);
  const digits = replaceMatches(text.slice(0, count), /[^\da-fA-F]/g, (digit) => {
    warnInFunction(`Type ${code}: illegal hex digit ${digit}`);
    return '0';
  });
  return replaceMatches(digits, /..?/g, (pair) => byteFromHex(inNibbleOrder(code, pair.padEnd(2, '0'))));
}

function packText(code: string, text: string, count: number | null): string {
  if (code === 'h' || code === 'H') return packHex(code, text, count ?? text.length);
  const terminator = code === 'Z' ? 1 : 0;
  const size = count ?? text.length + terminator;
  return text.slice(0, Math.max(size - terminator, 0)).padEnd(size, code === 'A' ? ' ' : '\0');
}

function packMove(output: string, code: string, count: number): string {
  const length = code === '@' ? count : output.length + (code === 'x' ? count : -count);
  if (length < 0) warnInFunction(`Type ${code}: outside of string`);
  return output.slice(0, Math.max(length, 0)).padEnd(length, '\0');
}

/** A null count is `*`. */
interface PackStep {
  code: string;
  count: number | null;
  values: Value[];
}

function planPacking(format: string, values: Value[]): PackStep[] {
  let used = 0;
  const steps = Array.from(matchesOf(format, /([^])(\*|\d*)/g), ([, code, repeat]): PackStep => {
    const count = repeat === '*' ? null : Number(repeat || 1);
    let wanted = count ?? values.length - used;
    if (MOVES.includes(code)) {
      if (count === null) warnInFunction(`Type ${code}: '*' ignored`);
      wanted = 0;
    } else if (TEXTS.includes(code)) {
      if (used >= values.length) throw phpError('ValueError', `Type ${code}: not enough arguments`);
      wanted = 1;
    } else if (SIZES[code] === undefined) {
      throw phpError('ValueError', `Type ${code}: unknown format code`);
    }
    if (used + wanted > values.length) throw phpError('ValueError', `Type ${code}: too few arguments`);
    if (count !== null && count > C_INT_MAX) {
      throw phpError('ValueError', `Type ${code}: integer overflow in format string`);
    }
    const taken = values.slice(used, (used += wanted));
    return { code, count, values: TEXTS.includes(code) && count === null ? [toStr(taken[0])] : taken };
  });
  if (used < values.length) warnInFunction(`${values.length - used} arguments unused`);
  return steps;
}

builtin('pack(string $format, mixed ...$values): string', (format, ...args) => {
  let output = '';
  for (const { code, count, values } of planPacking(format, args)) {
    pace();
    checkAllocation(output.length + (count ?? 0));
    if (MOVES.includes(code)) output = packMove(output, code, count ?? 1);
    else if (TEXTS.includes(code)) output += packText(code, toStr(values[0]), count);
    else output += joinTexts(values, (value) => packNumber(code, SIZES[code]!, value));
  }
  return output;
});

function unpackText(code: string, bytes: string, count: number | null): string {
  if (code === 'a') return bytes;
  if (code === 'Z') return untilNul(bytes);
  if (code === 'A') return bytes.replace(/(?<![\0 \t\r\n])[\0 \t\r\n]+$/, '');
  return replaceMatches(bytes, /[^]/g, (byte) => inNibbleOrder(code, hexOf(byte))).slice(0, count ?? undefined);
}

class Unpacker {
  readonly result = newArray();
  private readonly input: string;
  private at = 0;

  constructor(input: string) {
    this.input = input;
  }

  /** False when the input is too short. A null count is `*`. */
  unpack(code: string, count: number | null, name: string): boolean {
    if (code === 'X' || code === '@') return this.move(code, count);
    if (TEXTS.includes(code)) {
      const bytes = this.take(
        code,
        count === null ? this.input.length - this.at : Math.ceil(count / ('hH'.includes(code) ? 2 : 1)),
      );
      if (bytes !== null) put(this.result, stringKey(name || '1'), unpackText(code, bytes, count));
      return bytes !== null;
    }
    const size = code === 'x' ? 1 : SIZES[code];
    if (size === undefined) throw phpError('ValueError', `Invalid format type ${code}`);
    const repeats = count ?? Math.floor((this.input.length - this.at) / size);
    for (let index = 1; index <= repeats; index++) {
      paceGrowth(index);
      const bytes = this.take(code, size);
      if (bytes === null) return false;
      if (code !== 'x') {
        put(this.result, stringKey(count === 1 && name !== '' ? name : name + index), unpackNumber(code, bytes));
      }
    }
    return true;
  }

  private take(code: string, size: number): string | null {
    const left = this.input.length - this.at;
    if (size <= left) return this.input.slice(this.at, (this.at += size));
    const provided = `${left} ${left === 1 ? 'was' : 'were'} provided`;
    warnInFunction(`Type ${code}: not enough input values, need ${size} values but only ${provided}`);
    return null;
  }

  private move(code: string, count: number | null): true {
    if (code === 'X') {
      if (count === null) warnInFunction("Type X: '*' ignored");
      this.at = Math.max(this.at - (count ?? 1), 0);
    } else if (count !== 0) {
      if (count === null || count > this.input.length) warnInFunction('Type @: outside of string');
      if ((count ?? 0) <= this.input.length) this.at = count ?? 0;
    }
    return true;
  }
}

builtin(
  'unpack(string $format, string $string, int $offset = 0): array|false',
  (format, string, offset) => {
    if (offset < 0 || offset > string.length) throw argumentValueError(3, 'must be contained in argument #2 ($data)');
    const unpacker = new Unpacker(string.slice(offset));
    for (const [, code, repeat, name] of matchesOf(format, /([^])(\*|\d*)([^/]*)\/?/g)) {
      if (Number(repeat) > C_INT_MAX) {
        warnInFunction(`Type ${code}: integer overflow`);
        return false;
      }
      if (!unpacker.unpack(code, repeat === '*' ? null : Number(repeat || 1), name.slice(0, 200))) return false;
    }
    return unpacker.result;
  },
  { elements: newString, keys: newUnlessShort },
);
