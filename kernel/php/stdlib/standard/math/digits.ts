import { withFewDecimals } from '../../../values/numbers.ts';
import type { Int } from '../../../values/value.ts';

/** An integer's 64 bits, read as unsigned. */
export function unsignedText(value: Int, radix: number): string {
  return (value >= 0 ? value : BigInt.asUintN(64, BigInt(value))).toString(radix);
}

function exactDecimals(magnitude: number, decimals: number): string {
  let scaled = magnitude;
  let doublings = 0n;
  for (; !Number.isInteger(scaled); doublings++) scaled *= 2;
  const numerator = BigInt(scaled) * 10n ** BigInt(decimals);
  const whole = numerator >> doublings;
  const excess = ((numerator - (whole << doublings)) << 1n) - (1n << doublings);
  const digits = String(excess > 0n || (excess === 0n && whole % 2n === 1n) ? whole + 1n : whole).padStart(
    decimals + 1,
    '0',
  );
  return decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** A finite, non-negative number with so many decimals. An exact tie goes to the even digit, as in zend_dtoa. */
export function toFixedHalfEven(magnitude: number, decimals: number): string {
  const text = withFewDecimals(magnitude, decimals);
  if (text !== null) return text;
  const isTie = (magnitude * 2 ** (decimals + 1)) % 2 === 1;
  return isTie || magnitude >= 1e21 || decimals > 100
    ? exactDecimals(magnitude, decimals)
    : magnitude.toFixed(decimals);
}
