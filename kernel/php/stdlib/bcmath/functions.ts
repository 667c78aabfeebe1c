import { listOf } from '../../heap/elements.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { declareIni, iniInt, setIni } from '../../runtime/ini.ts';
import { checkInterrupt } from '../../runtime/interrupts.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { builtin } from '../declare.ts';
import { type Mode, MODES } from '../standard/math/rounding.ts';
import { enumCaseName } from '../standard/variables/dumping.ts';
import {
  type Decimal,
  difference,
  formatDecimal,
  magnitudeOf,
  ONE,
  parseDecimal,
  power,
  powerOfTen,
  product,
  quotient,
  remainder,
  sum,
  unitsAt,
  wholeSquareRoot,
} from './decimal.ts';

const MAX_SCALE = 2 ** 31 - 1;

function isScale(scale: number): boolean {
  return scale >= 0 && scale <= MAX_SCALE;
}

declareIni({ 'bcmath.scale': { default: '0', onChange: (value) => isScale(Number.parseInt(value, 10) || 0) } });

function scaleFrom(scale: number | null, position: number): number {
  if (scale !== null && !isScale(scale)) throw argumentValueError(position, `must be between 0 and ${MAX_SCALE}`);
  return scale ?? iniInt('bcmath.scale');
}

function numberFrom(text: string, position: number): Decimal {
  const number = parseDecimal(text);
  if (number === null) throw argumentValueError(position, 'is not well-formed');
  return number;
}

function wholeFrom(number: Decimal, position: number): bigint {
  if (remainder(number, ONE).units !== 0n) throw argumentValueError(position, 'cannot have a fractional part');
  return unitsAt(number, 0);
}

function divisor(number: Decimal, message: string): Decimal {
  if (number.units === 0n) throw phpError('DivisionByZeroError', message);
  return number;
}

function operands(left: string, right: string, scale: number | null): [Decimal, Decimal, number] {
  const places = scaleFrom(scale, 3);
  return [numberFrom(left, 1), numberFrom(right, 2), places];
}

function arithmetic(operate: (left: Decimal, right: Decimal, scale: number) => Decimal) {
  return (left: string, right: string, scale: number | null): string => {
    const [first, second, places] = operands(left, right, scale);
    return formatDecimal(operate(first, second, places), places);
  };
}

function signOf(units: bigint): number {
  return Number(units > 0n) - Number(units < 0n);
}

builtin('bcadd(string $num1, string $num2, ?int $scale = null): string', arithmetic(sum));
builtin('bcsub(string $num1, string $num2, ?int $scale = null): string', arithmetic(difference));
builtin('bcmul(string $num1, string $num2, ?int $scale = null): string', arithmetic(product));
builtin(
  'bcdiv(string $num1, string $num2, ?int $scale = null): string',
  arithmetic((left, right, scale) => quotient(left, divisor(right, 'Division by zero'), scale)),
);
builtin(
  'bcmod(string $num1, string $num2, ?int $scale = null): string',
  arithmetic((left, right) => remainder(left, divisor(right, 'Modulo by zero'))),
);
builtin(
  'bcpow(string $num, string $exponent, ?int $scale = null): string',
  arithmetic((base, given, scale) => {
    const exponent = wholeFrom(given, 2);
    if (BigInt.asIntN(64, exponent) !== exponent) throw argumentValueError(2, 'is too large');
    if (exponent >= 0n) return power(base, exponent);
    return quotient(ONE, power(divisor(base, 'Negative power of zero'), -exponent), scale);
  }),
);

builtin('bcdivmod(string $num1, string $num2, ?int $scale = null): array', (left, right, scale) => {
  const [first, second, places] = operands(left, right, scale);
  const whole = quotient(first, divisor(second, 'Division by zero'), 0);
  return listOf([formatDecimal(whole, 0), formatDecimal(remainder(first, second), places)]);
});

builtin('bccomp(string $num1, string $num2, ?int $scale = null): int', (left, right, scale) => {
  const [first, second, places] = operands(left, right, scale);
  const compared = Math.min(places, Math.max(first.scale, second.scale));
  return signOf(unitsAt(first, compared) - unitsAt(second, compared));
});

builtin('bcpowmod(string $num, string $exponent, string $modulus, ?int $scale = null): string', (...args) => {
  const places = scaleFrom(args[3], 4);
  const numbers = [args[0], args[1], args[2]].map((text, index) => numberFrom(text, index + 1));
  const [base, exponent] = [wholeFrom(numbers[0], 1), wholeFrom(numbers[1], 2)];
  if (exponent < 0n) throw argumentValueError(2, 'must be greater than or equal to 0');
  const modulus = wholeFrom(divisor(numbers[2], 'Modulo by zero'), 3);
  let units = 1n;
  for (const bit of exponent.toString(2)) {
    checkInterrupt();
    units = (units * units * (bit === '1' ? base : 1n)) % modulus;
  }
  return formatDecimal({ units, scale: 0 }, places);
});

builtin('bcsqrt(string $num, ?int $scale = null): string', (text, given) => {
  const scale = scaleFrom(given, 2);
  const number = numberFrom(text, 1);
  if (number.units < 0n) throw argumentValueError(1, 'must be greater than or equal to 0');
  return formatDecimal({ units: wholeSquareRoot(unitsAt(number, 2 * scale)), scale }, scale);
});

builtin('bcscale(?int $scale = null): int', (scale) => {
  const before = iniInt('bcmath.scale');
  if (scale !== null) setIni('bcmath.scale', String(scaleFrom(scale, 1)));
  return before;
});

function rounded(text: string, places: number, mode: Mode): string {
  const number = numberFrom(text, 1);
  if (places >= number.scale) return formatDecimal(number, places);
  const [step, magnitude] = [powerOfTen(number.scale - places), magnitudeOf(number.units)];
  const [steps, rest, isNegative] = [magnitude / step, magnitude % step, number.units < 0n];
  const goesUp = MODES[mode]({
    half: signOf(2n * rest - step),
    whole: signOf(rest),
    isOdd: steps % 2n === 1n,
    isNegative,
  });
  const units = (goesUp ? steps + 1n : steps) * (isNegative ? -1n : 1n);
  return formatDecimal({ units, scale: places }, Math.max(places, 0));
}

builtin('bcfloor(string $num): string', (text) => rounded(text, 0, 'NegativeInfinity'));
builtin('bcceil(string $num): string', (text) => rounded(text, 0, 'PositiveInfinity'));
builtin(
  'bcround(string $num, int $precision = 0, RoundingMode $mode = RoundingMode::HalfAwayFromZero): string',
  (text, places, mode) => rounded(text, places, enumCaseName(mode) as Mode),
);
