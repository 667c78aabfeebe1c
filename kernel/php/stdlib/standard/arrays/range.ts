import { listOf } from '../../../heap/elements.ts';
import { pooled } from '../../../heap/pool.ts';
import { warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { PhpArray } from '../../../values/array.ts';
import { fitsInt, floatToInt, INT_MIN, normalizeInt, parseNumeric } from '../../../values/numbers.ts';
import { paceAt, reserveElements } from '../../../values/pacing.ts';
import { float, type Float, type Int, isInt, numberOf } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { MAX_ARRAY_SIZE } from './copying.ts';

/** A bound as range() reads it. A single digit is both a character and a number. */
interface Bound {
  number: Int | Float;
  character?: number;
  isOnlyCharacter?: boolean;
}

const NAMES = ['#1 ($start)', '#2 ($end)'];

builtin(
  'range(string|int|float $start, string|int|float $end, int|float $step = 1): array',
  (first, last, signedStep) => {
    const step = readStep(signedStep);
    const bounds = [readBound(first, 0), readBound(last, 1)];
    const [start, end] = bounds;
    const isNegative = numberOf(signedStep) < 0;
    if (start.character !== undefined && end.character !== undefined) {
      if (isInt(step)) {
        const codes = integerRange(start.character, end.character, step, isNegative);
        return listOf(codes.map((code) => String.fromCharCode(Number(code))));
      }
      if (start.isOnlyCharacter || end.isOnlyCharacter) {
        warnInFunction(
          'Argument #3 ($step) must be of type int when generating an array of characters, inputs converted to 0',
        );
      }
    } else {
      const index = bounds.findIndex((bound) => bound.isOnlyCharacter);
      if (index >= 0) {
        warnInFunction(
          `Argument ${NAMES[1 - index]} must be a single byte string if argument ${NAMES[index]} ` +
            'is a single byte string, ' +
            `argument ${NAMES[index]} converted to 0`,
        );
      }
    }
    if (isInt(start.number) && isInt(end.number) && isInt(step)) {
      return pooled(new PhpArray(integerRange(start.number, end.number, step, isNegative)));
    }
    return listOf(floatRange(numberOf(start.number), numberOf(end.number), numberOf(step), isNegative));
  },
);

function requireFinite(number: Int | Float, position: number): void {
  const value = numberOf(number);
  if (Number.isFinite(value)) return;
  throw argumentValueError(position, `must be a finite number, ${Number.isNaN(value) ? 'NAN' : 'INF'} provided`);
}

/** The step's size, as an int if it is whole. */
function readStep(step: Int | Float): Int | Float {
  requireFinite(step, 3);
  if (step === INT_MIN) throw argumentValueError(3, `must be greater than ${INT_MIN}`);
  if (typeof step === 'bigint') return step < 0n ? -step : step;
  const size = Math.abs(numberOf(step));
  if (size === 0) throw argumentValueError(3, 'cannot be 0');
  return Number.isInteger(size) && fitsInt(size) ? floatToInt(size) : size;
}

function readBound(bound: string | Int | Float, index: number): Bound {
  if (bound === '') {
    warnInFunction(`Argument ${NAMES[index]} must not be empty, casted to 0`);
    return { number: 0 };
  }
  const number = typeof bound === 'string' ? parseNumeric(bound) : bound;
  if (number !== undefined) {
    requireFinite(number, index + 1);
    return typeof bound === 'string' && bound.length === 1 ? { number, character: bound.charCodeAt(0) } : { number };
  }
  const text = bound as string;
  if (text.length > 1) warnInFunction(`Argument ${NAMES[index]} must be a single byte, subsequent bytes are ignored`);
  return { number: 0, character: text.charCodeAt(0), isOnlyCharacter: true };
}

function checkStep(ascends: boolean, isNegative: boolean, exceedsSpan: boolean): void {
  if (ascends && isNegative) throw argumentValueError(3, 'must be greater than 0 for increasing ranges');
  if (exceedsSpan) {
    throw argumentValueError(3, 'must be less than the range spanned by argument #1 ($start) and argument #2 ($end)');
  }
}

function integerRange(start: Int, end: Int, step: Int, isNegative: boolean): Int[] {
  if (start === end) return [start];
  const ascends = start < end;
  const [low, high] = ascends ? [start, end] : [end, start];
  const steps = (BigInt(high) - BigInt(low)) / BigInt(step);
  checkStep(ascends, isNegative, steps === 0n);
  if (steps >= MAX_ARRAY_SIZE - 1) {
    throw phpError(
      'ValueError',
      `The supplied range exceeds the maximum array size by ${steps - BigInt(MAX_ARRAY_SIZE - 1)} elements: ` +
        `start=${low}, end=${high}, step=${step}. Calculated size: ${steps}. Maximum size: ${MAX_ARRAY_SIZE}.`,
    );
  }
  const count = Number(steps) + 1;
  reserveElements(count);
  const stride = ascends ? step : -step;
  const numbers: Int[] = [];
  if (typeof start === 'number' && typeof end === 'number' && typeof stride === 'number') {
    for (let number = start; numbers.length < count; number += stride) paceAt(numbers.push(number));
  } else {
    for (let number = BigInt(start); numbers.length < count; number += BigInt(stride)) {
      paceAt(numbers.push(normalizeInt(number)));
    }
  }
  return numbers;
}

function floatRange(start: number, end: number, step: number, isNegative: boolean): Float[] {
  if (start === end) return [float(start)];
  const [low, high] = [Math.min(start, end), Math.max(start, end)];
  checkStep(start < end, isNegative, high - low < step);
  const size = (high - low) / step + 1;
  if (size >= MAX_ARRAY_SIZE) {
    throw phpError(
      'ValueError',
      `The supplied range exceeds the maximum array size by ${oneDecimal(size - MAX_ARRAY_SIZE)} elements: ` +
        `start=${oneDecimal(low)}, end=${oneDecimal(high)}, step=${oneDecimal(step)}. Max size: ${MAX_ARRAY_SIZE}`,
    );
  }
  reserveElements(size);
  const numbers: Float[] = [];
  for (let index = 0; index < Math.round(size); index++) {
    const number = start < end ? start + index * step : start - index * step;
    if (number < low || number > high) break;
    paceAt(numbers.push(float(number)));
  }
  return numbers;
}

function oneDecimal(number: number): string {
  if (!Number.isFinite(number)) return 'inf';
  return Math.abs(number) < 1e21 ? number.toFixed(1) : `${BigInt(number)}.0`;
}
