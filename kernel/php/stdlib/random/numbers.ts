import { deprecated } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { checkAllocation } from '../../runtime/memory-limit.ts';
import { argumentError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { currentFunctionName } from '../../runtime/natives/native-frame.ts';
import { secureBytes, secureUint32 } from '../../runtime/randomness.ts';
import { request, requestState } from '../../runtime/request.ts';
import { wrapInt } from '../../values/numbers.ts';
import type { Int } from '../../values/value.ts';
import { builtin, builtinClass, builtinConstants, deprecatedConstant } from '../declare.ts';
import { nextUint32, twister } from './mersenne-twister.ts';
import { uniformInt } from './range.ts';

export const MT_RAND_PHP = 1;
const RAND_MAX = 0x7fffffff;

builtinConstants({ MT_RAND_MT19937: 0 });
deprecatedConstant(
  'MT_RAND_PHP',
  MT_RAND_PHP,
  "#[Deprecated(since: '8.3', message: 'as it uses a biased non-standard variant of Mt19937')]",
);
builtinClass('class Random\\RandomException extends Exception').strictProperties();

function drawBetween(min: Int, max: Int): Int {
  return twister().isLegacy ? scaledInt(nextUint32(), min, max) : uniformInt(nextUint32, min, max);
}

/** The biased way of the legacy mode. */
export function scaledInt(drawn: number, min: Int, max: Int): Int {
  const fraction = (drawn >>> 1) / (RAND_MAX + 1);
  return wrapInt(BigInt(min) + BigInt(Math.trunc((Number(max) - Number(min) + 1) * fraction)));
}

function drawUnbounded(min: Int | undefined): number {
  if (min !== undefined) {
    throw phpError('ArgumentCountError', `${currentFunctionName()}() expects exactly 2 arguments, 1 given`);
  }
  return nextUint32() >>> 1;
}

builtin(
  'mt_srand(?int64 $seed = null, int $mode = MT_RAND_MT19937): void',
  (seed, mode) => {
    if (mode === MT_RAND_PHP) deprecated('The MT_RAND_PHP variant of Mt19937 is deprecated');
    twister().seed(seed === null ? secureUint32() : Number(BigInt.asUintN(32, BigInt(seed))), mode === MT_RAND_PHP);
  },
  { aliases: ['srand'] },
);

builtin('mt_rand(int64 $min = UNKNOWN, int64 $max = UNKNOWN): int', (min, max) => {
  if (min === undefined || max === undefined) return drawUnbounded(min);
  if (max < min) throw argumentValueError(2, 'must be greater than or equal to argument #1 ($min)');
  return drawBetween(min, max);
});

builtin('rand(int64 $min = UNKNOWN, int64 $max = UNKNOWN): int', (min, max) => {
  if (min === undefined || max === undefined) return drawUnbounded(min);
  return max < min ? drawBetween(max, min) : drawBetween(min, max);
});

builtin('mt_getrandmax(): int', () => RAND_MAX, { aliases: ['getrandmax'] });

builtin('random_int(int64 $min, int64 $max): int', (min, max) => {
  if (min > max) throw argumentError('ValueError', 1, 'must be less than or equal to argument #2 ($max)');
  return uniformInt(secureUint32, min, max);
});

builtin('random_bytes(int $length): string', (length) => {
  if (length < 1) throw argumentValueError(1, 'must be greater than 0');
  checkAllocation(length);
  return secureBytes(length);
});

/** Above 0 and below 1. */
function randomFraction(): number {
  return (secureUint32() + 0.5) / 2 ** 32;
}

builtin(
  "#[Deprecated(since: '8.4', message: 'use \\\\Random\\\\Randomizer::getFloat() instead')] lcg_value(): float",
  randomFraction,
);

const lastId = requestState(() => ({ microseconds: 0 }));

builtin('uniqid(string $prefix = "", bool $more_entropy = false): string', (prefix, moreEntropy) => {
  const now = (lastId().microseconds = Math.max(Math.round(request.host.now() * 1e6), lastId().microseconds + 1));
  const id =
    prefix +
    Math.floor(now / 1e6)
      .toString(16)
      .padStart(8, '0') +
    (now % 1e6).toString(16).padStart(5, '0');
  return moreEntropy ? id + (randomFraction() * 10).toFixed(8) : id;
});
