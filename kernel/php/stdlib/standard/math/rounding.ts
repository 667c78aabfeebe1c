import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { request } from '../../../runtime/request.ts';
import { PhpObject } from '../../../values/object.ts';
import { isInt, numberOf } from '../../../values/value.ts';
import { builtin, builtinClass, builtinConstants } from '../../declare.ts';
import { enumCaseName } from '../variables/dumping.ts';

/**
 * A number on its way to a multiple of some power of ten. `half` and `whole` say how its magnitude compares with those
 * points.
 */
interface Remainder {
  half: number;
  whole: number;
  isOdd: boolean;
  isNegative: boolean;
}

/** When each mode goes away from zero, in the order of the modes' numbers, from 1. */
export const MODES = {
  HalfAwayFromZero: ({ half }) => half >= 0,
  HalfTowardsZero: ({ half }) => half > 0,
  HalfEven: ({ half, isOdd }) => half > 0 || (half === 0 && isOdd),
  HalfOdd: ({ half, isOdd }) => half > 0 || (half === 0 && !isOdd),
  PositiveInfinity: ({ whole, isNegative }) => whole > 0 && !isNegative,
  NegativeInfinity: ({ whole, isNegative }) => whole > 0 && isNegative,
  TowardsZero: () => false,
  AwayFromZero: ({ whole }) => whole > 0,
} satisfies Record<string, (remainder: Remainder) => boolean>;
export type Mode = keyof typeof MODES;

/** The powers of ten that a float holds exactly. */
const EXACT_POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

builtinConstants({ PHP_ROUND_HALF_UP: 1, PHP_ROUND_HALF_DOWN: 2, PHP_ROUND_HALF_EVEN: 3, PHP_ROUND_HALF_ODD: 4 });
builtinClass('enum RoundingMode').members(`
  case HalfAwayFromZero; case HalfTowardsZero; case HalfEven; case HalfOdd;
  case TowardsZero; case AwayFromZero; case NegativeInfinity; case PositiveInfinity;`);

/** To 15 significant digits, if those reach past the place to round at. */
function prerounded(magnitude: number, places: number): number {
  return 14 - Math.floor(Math.log10(magnitude)) > places ? Number(magnitude.toPrecision(15)) : magnitude;
}

/**
 * Compares the value with the float nearest to the decimal halfway point, so that 1.005 rounds up (_php_math_round).
 */
export function roundFloat(value: number, places: number, mode: Mode = 'HalfAwayFromZero'): number {
  if (!Number.isFinite(value) || value === 0) return value;
  const exponent = Math.min(Math.abs(places), 1000);
  const scale = EXACT_POWERS[exponent] ?? Number(`1e${exponent}`);
  const unscaled = (units: number): number => (places > 0 ? units / scale : units * scale);
  const magnitude = request.profile.roundsWithoutPrerounding ? Math.abs(value) : prerounded(Math.abs(value), places);
  let units = Math.floor(places > 0 ? magnitude * scale : magnitude / scale);
  if (unscaled(units + 1) === magnitude) units++;
  if (units >= 1e16) return value;
  const remainder = {
    half: magnitude - unscaled(units + 0.5),
    whole: magnitude - unscaled(units),
    isOdd: units % 2 === 1,
    isNegative: value < 0,
  };
  if (MODES[mode](remainder)) units++;
  const rounded =
    exponent < EXACT_POWERS.length ? unscaled(units) : Number(`${units}e${places > 0 ? -exponent : exponent}`);
  return Number.isFinite(rounded) ? Math.sign(value) * rounded : value;
}

builtin('ceil(int|float $num): float', (number) => Math.ceil(numberOf(number)));
builtin('floor(int|float $num): float', (number) => Math.floor(numberOf(number)));

builtin(
  'round(int|float $num, int $precision = 0, RoundingMode|int $mode = RoundingMode::HalfAwayFromZero): float',
  (number, places, mode) => {
    const name =
      mode instanceof PhpObject ? enumCaseName(mode) : (Object.keys(MODES)[Number(mode) - 1] as string | undefined);
    if (name === undefined) throw argumentValueError(3, 'must be a valid rounding mode (RoundingMode::*)');
    return isInt(number) && places >= 0 ? Number(number) : roundFloat(numberOf(number), places, name as Mode);
  },
);
