// Exact decimal numbers. Every operation cuts towards zero, as bcmath does.
import { lacks } from '../../runtime/natives/lacking.ts';

/** Arithmetic on a bigint cannot be interrupted, so its size is bounded. */
const MOST_DIGITS = 1_000_000;
const WELL_FORMED = /^([+-]?)(\d*)(?:\.(\d*))?$/;

/** The number `units` × 10^−`scale`. */
export interface Decimal {
  readonly units: bigint;
  readonly scale: number;
}

export const ONE: Decimal = { units: 1n, scale: 0 };

export function checkDigits(count: number): void {
  if (count > MOST_DIGITS) throw lacks('bcmath numbers of more than a million digits');
}

export function powerOfTen(exponent: number): bigint {
  checkDigits(exponent);
  return 10n ** BigInt(exponent);
}

export function magnitudeOf(units: bigint): bigint {
  return units < 0n ? -units : units;
}

export function parseDecimal(text: string): Decimal | null {
  checkDigits(text.length);
  const match = WELL_FORMED.exec(text);
  if (match === null) return null;
  const fraction = match.at(3) ?? '';
  return { units: BigInt(`${match[1]}0${match[2]}${fraction}`), scale: fraction.length };
}

export function unitsAt({ units, scale }: Decimal, wanted: number): bigint {
  return wanted >= scale ? units * powerOfTen(wanted - scale) : units / powerOfTen(scale - wanted);
}

export function formatDecimal(number: Decimal, scale: number): string {
  const units = unitsAt(number, scale);
  const digits = String(magnitudeOf(units)).padStart(scale + 1, '0');
  return (units < 0n ? '-' : '') + (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
}

export function sum(left: Decimal, right: Decimal): Decimal {
  const scale = Math.max(left.scale, right.scale);
  return { units: unitsAt(left, scale) + unitsAt(right, scale), scale };
}

export function difference(left: Decimal, { units, scale }: Decimal): Decimal {
  return sum(left, { units: -units, scale });
}

export function product(left: Decimal, right: Decimal): Decimal {
  return { units: left.units * right.units, scale: left.scale + right.scale };
}

/** The divisor must not be zero. */
export function quotient(left: Decimal, right: Decimal, scale: number): Decimal {
  return { units: unitsAt(left, scale + right.scale) / right.units, scale };
}

export function remainder(left: Decimal, right: Decimal): Decimal {
  return difference(left, product(quotient(left, right, 0), right));
}

export function power({ units, scale }: Decimal, exponent: bigint): Decimal {
  const magnitude = magnitudeOf(units);
  if (magnitude > 1n) checkDigits(Math.min(Math.log10(Number(magnitude)), String(magnitude).length) * Number(exponent));
  return { units: units ** exponent, scale: scale * Number(exponent) };
}

/** By Newton's method. The root of the upper half of the bits gives a start from which few steps are needed. */
export function wholeSquareRoot(square: bigint): bigint {
  if (square < 2n ** 48n) return BigInt(Math.floor(Math.sqrt(Number(square))));
  const quarter = BigInt(square.toString(16).length);
  let root = (wholeSquareRoot(square >> (2n * quarter)) + 1n) << quarter;
  for (;;) {
    const next = (root + square / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}
