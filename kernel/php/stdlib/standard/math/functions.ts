import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { power } from '../../../runtime/operators/arithmetic.ts';
import { exponential, floatPower, naturalLog } from '../../../values/exponentials.ts';
import { INT_MIN, intOrFloat, normalizeInt } from '../../../values/numbers.ts';
import { float, isNumber, isSmallInt } from '../../../values/value.ts';
import { builtin, builtinConstants } from '../../declare.ts';

builtinConstants({
  M_E: Math.E,
  M_LOG2E: Math.LOG2E,
  M_LOG10E: Math.LOG10E,
  M_LN2: Math.LN2,
  M_LN10: Math.LN10,
  M_PI: Math.PI,
  M_PI_2: Math.PI / 2,
  M_PI_4: Math.PI / 4,
  M_1_PI: 1 / Math.PI,
  M_2_PI: 2 / Math.PI,
  M_SQRTPI: 1.772453850905516,
  M_2_SQRTPI: 1.1283791670955126,
  M_LNPI: 1.1447298858494002,
  M_EULER: 0.5772156649015329,
  M_SQRT2: Math.SQRT2,
  M_SQRT1_2: Math.SQRT1_2,
  M_SQRT3: Math.sqrt(3),
  INF: Infinity,
  NAN: Number.NaN,
});

const SAME_AS_JAVASCRIPT = [
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
  'asinh',
  'acosh',
  'atanh',
  'expm1',
  'log1p',
  'log10',
] as const;
for (const name of SAME_AS_JAVASCRIPT) builtin(`${name}(float $num): float`, Math[name]);

builtin('sqrt(float $num): float', Math.sqrt, {
  fastPath: (number) => (typeof number === 'number' ? float(Math.sqrt(number)) : undefined),
});
builtin('exp(float $num): float', exponential);
builtin('pi(): float', () => Math.PI);
builtin('atan2(float $y, float $x): float', Math.atan2);
builtin('deg2rad(float $num): float', (degrees) => (degrees / 180) * Math.PI);
builtin('rad2deg(float $num): float', (radians) => (radians / Math.PI) * 180);
builtin('is_finite(float $num): bool', Number.isFinite);
builtin('is_nan(float $num): bool', Number.isNaN, {
  fastPath: (number) => (isNumber(number) ? Number.isNaN(number) : undefined),
});
builtin('is_infinite(float $num): bool', (number) => Math.abs(number) === Infinity, {
  fastPath: (number) => (isNumber(number) ? number === Infinity || number === -Infinity : undefined),
});
builtin('fmod(float $num1, float $num2): float', (dividend, divisor) => dividend % divisor);
builtin('fdiv(float $num1, float $num2): float', (dividend, divisor) => dividend / divisor);
builtin('pow(mixed $num, mixed $exponent): object|int|float', (base, exponent) => power(base, exponent));

builtin('fpow(float $num, float $exponent): float', floatPower);

builtin(
  'abs(int|float $num): int|float',
  (number) => {
    if (typeof number === 'number') return Math.abs(number);
    return typeof number === 'bigint' ? intOrFloat(number < 0n ? -number : number) : float(Math.abs(number.value));
  },
  { fastPath: (number) => (typeof number === 'number' ? Math.abs(number) : undefined) },
);

/** Adding 0 turns −0 into 0. */
function quotientOf(dividend: number, divisor: number): number {
  return (dividend - (dividend % divisor)) / divisor + 0;
}

builtin(
  'intdiv(int64 $num1, int64 $num2): int',
  (dividend, divisor) => {
    if (divisor === 0) throw phpError('DivisionByZeroError', 'Division by zero');
    if (typeof dividend === 'number' && typeof divisor === 'number') return quotientOf(dividend, divisor);
    if (dividend === INT_MIN && divisor === -1) {
      throw phpError('ArithmeticError', 'Division of PHP_INT_MIN by -1 is not an integer');
    }
    return normalizeInt(BigInt(dividend) / BigInt(divisor));
  },
  {
    fastPath: (dividend, divisor) =>
      isSmallInt(dividend) && isSmallInt(divisor) && divisor !== 0 ? quotientOf(dividend, divisor) : undefined,
  },
);

builtin('log(float $num, float $base = M_E): float', (number, base) => {
  if (base === Math.E) return naturalLog(number);
  if (base === 2) return Math.log2(number);
  if (base === 10) return Math.log10(number);
  if (base <= 0) throw argumentValueError(2, 'must be greater than 0');
  return base === 1 ? Number.NaN : naturalLog(number) / naturalLog(base);
});

/** Math.hypot is often off in the last place. This corrects the root by its residual, as glibc does. */
builtin('hypot(float $x, float $y): float', (x, y) => {
  const long = Math.max(Math.abs(x), Math.abs(y));
  const short = Math.min(Math.abs(x), Math.abs(y));
  if (!(long < 1e150 && short > 1e-150)) return Math.hypot(x, y);
  const root = Math.sqrt(long * long + short * short);
  const isBalanced = root <= 2 * short;
  const excess = root - (isBalanced ? short : long);
  const residual = isBalanced
    ? long * (2 * excess - long) + (excess - 2 * (long - short)) * excess
    : 2 * excess * (long - 2 * short) + ((4 * excess - short) * short + excess * excess);
  return root - residual / (2 * root);
});
