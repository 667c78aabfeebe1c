// JavaScript's `**`, `exp` and `log` are often one unit off in the last place, where the C library's are nearly always
// rounded correctly: 10 ** -5 would be 9.999999999999999E-6. So these work with pairs of doubles, whose sum has some 70
// good bits.

type Pair = readonly [high: number, low: number];

const LN2: Pair = [Math.LN2, 2.3190468138462996e-17];
/** Cuts a double into two halves, whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/** Outside this range, the halves overflow or lose bits. */
const LARGEST = 1e290;

function normalized(high: number, low: number): Pair {
  const total = high + low;
  return [total, low - (total - high)];
}

function sum(a: Pair, b: Pair): Pair {
  const high = a[0] + b[0];
  const fromB = high - a[0];
  return normalized(high, a[0] - (high - fromB) + (b[0] - fromB) + a[1] + b[1]);
}

function upperHalf(value: number): number {
  const scaled = SPLITTER * value;
  return scaled - (scaled - value);
}

function product(a: Pair, b: Pair): Pair {
  const high = a[0] * b[0];
  const upperA = upperHalf(a[0]);
  const upperB = upperHalf(b[0]);
  const lowerA = a[0] - upperA;
  const lowerB = b[0] - upperB;
  return normalized(
    high,
    upperA * upperB - high + upperA * lowerB + lowerA * upperB + lowerA * lowerB + a[0] * b[1] + a[1] * b[0],
  );
}

function quotient(a: number, b: Pair): Pair {
  const high = a / b[0];
  const back = product([high, 0], b);
  return normalized(high, (a - back[0] - back[1]) / b[0]);
}

const THIRD = quotient(1, [3, 0]);
const FIFTH = quotient(1, [5, 0]);

/** For x = m · 2^k with m near 1, it is k · ln 2 + 2 (z + z³/3 + z⁵/5 + …), where z = (m − 1) / (m + 1). */
function preciseLog(x: number): Pair {
  const k = Math.round(Math.log2(x));
  const m = x / 2 ** k;
  const z = quotient(m - 1, sum([m, 0], [1, 0]));
  const square = product(z, z);
  let tail = 0;
  for (let divisor = 29; divisor > 5; divisor -= 2) tail = (tail + 1 / divisor) * square[0];
  const series = product(square, sum(THIRD, product(square, sum(FIFTH, [tail, 0]))));
  return sum(product([k, 0], LN2), product([2 * z[0], 2 * z[1]], sum([1, 0], series)));
}

function isModerate(magnitude: number): boolean {
  return magnitude < LARGEST && magnitude > 1 / LARGEST;
}

/** Mends an estimate of the number that has this logarithm. */
function corrected(estimate: number, logarithm: Pair): number {
  const reached = preciseLog(Math.abs(estimate));
  return estimate + estimate * (logarithm[0] - reached[0] + (logarithm[1] - reached[1]));
}

export function naturalLog(x: number): number {
  return isModerate(x) ? preciseLog(x)[0] : Math.log(x);
}

export function exponential(x: number): number {
  const estimate = Math.exp(x);
  return isModerate(estimate) ? corrected(estimate, [x, 0]) : estimate;
}

/** C's pow, which also differs from JavaScript's for a base of ±1. */
export function floatPower(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  const estimate = base ** exponent;
  if (!isModerate(Math.abs(estimate)) || !isModerate(Math.abs(base)) || !isModerate(Math.abs(exponent))) {
    return estimate;
  }
  return corrected(estimate, product(preciseLog(Math.abs(base)), [exponent, 0]));
}
