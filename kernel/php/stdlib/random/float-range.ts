// Evenly spaced floats in an interval, by Goualard's γ-section method.

const scratch = new DataView(new ArrayBuffer(8));

/** The distance from a float above zero to the next one below it. */
function gapBelow(magnitude: number): number {
  scratch.setFloat64(0, magnitude);
  scratch.setBigUint64(0, scratch.getBigUint64(0) - 1n);
  return magnitude === 0 ? Number.MIN_VALUE : magnitude - scratch.getFloat64(0);
}

/** `below(n)` draws an integer from 0 to n − 1. NaN if the interval has no float in it. */
export function uniformFloat(min: number, max: number, boundary: string, below: (count: bigint) => bigint): number {
  const fromMax = Math.abs(min) <= Math.abs(max);
  const step = gapBelow(Math.max(Math.abs(min), Math.abs(max)));
  const span = max / step - min / step;
  const error = fromMax ? -min / step - (span - max / step) : max / step - (span + min / step);
  const steps = BigInt(Math.ceil(span)) + BigInt(Number.isInteger(span) && error > 0);
  const [hasMin, hasMax] = [boundary.startsWith('Closed'), boundary.endsWith('Closed')];
  const count = steps - 1n + BigInt(hasMin) + BigInt(hasMax);
  if (count < 1n) return Number.NaN;
  const index = below(count) + BigInt(!(fromMax ? hasMax : hasMin));
  if (index === steps) return fromMax ? min : max;
  // In quarters, so that nothing overflows.
  const [start, signedStep] = fromMax ? [max, -step] : [min, step];
  return 4 * (start / 4 + Number(index >> 2n) * signedStep) + Number(index & 3n) * signedStep;
}
