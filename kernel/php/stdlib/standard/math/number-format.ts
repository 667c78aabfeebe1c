import { checkAllocation } from '../../../runtime/memory-limit.ts';
import { convertedArgument } from '../../../runtime/natives/native-entry.ts';
import { TYPE_FLOAT, TYPE_INT } from '../../../runtime/types/type.ts';
import { fitsInt } from '../../../values/numbers.ts';
import { type Float, type Int, isInt, numberOf } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { toFixedHalfEven } from './digits.ts';
import { roundFloat } from './rounding.ts';

/** PHP works out no more decimals than this, and fills up with zeros. */
const MOST_DECIMALS = 318;

function roundedInteger(value: bigint, decimals: number): string {
  const unit = 10n ** BigInt(Math.min(Math.max(-decimals, 0), 20));
  return String((((value < 0n ? -value : value) + unit / 2n) / unit) * unit);
}

function roundedMagnitude(number: Int | Float, decimals: number): string {
  if (isInt(number)) return roundedInteger(BigInt(number), decimals);
  const value = numberOf(number);
  if (Math.abs(value) >= 2 ** 52 && fitsInt(value)) return roundedInteger(BigInt(value), decimals);
  return toFixedHalfEven(Math.abs(roundFloat(value, decimals)), Math.min(Math.max(decimals, 0), MOST_DECIMALS));
}

builtin(
  'number_format(@float $num, int $decimals = 0, ?string $decimal_separator = ".", ?string $thousands_separator = ","): string',
  (given, decimals, point, separator) => {
    // An int stays exact.
    const number = convertedArgument(given, 1, TYPE_INT | TYPE_FLOAT) as Int | Float;
    const value = numberOf(number);
    if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : 'inf';
    checkAllocation(decimals);
    const digits = roundedMagnitude(number, decimals);
    const pointAt = digits.includes('.') ? digits.indexOf('.') : digits.length;
    const fraction = digits.slice(pointAt + 1);
    let grouped = digits.slice(0, pointAt % 3 || 3);
    for (let at = grouped.length; at < pointAt; at += 3) grouped += (separator ?? ',') + digits.slice(at, at + 3);
    const sign = value < 0 && /[1-9]/.test(digits) ? '-' : '';
    return decimals > 0 ? sign + grouped + (point ?? '.') + fraction.padEnd(decimals, '0') : sign + grouped;
  },
);
