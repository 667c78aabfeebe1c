// Uniform integers from a source of 32 random bits, consuming it exactly as php_random_range does.
import { normalizeInt } from '../../values/numbers.ts';
import type { Int } from '../../values/value.ts';

const MAX_32 = 0xffffffff;
const MAX_64 = 0xffffffffffffffffn;

function below32(next: () => number, count: number): number {
  const isPowerOfTwo = (count & (count - 1)) === 0;
  const limit = isPowerOfTwo ? MAX_32 : MAX_32 - (MAX_32 % count) - 1;
  let drawn = next();
  while (drawn > limit) drawn = next();
  return drawn % count;
}

export function below64(next: () => bigint, count: bigint): bigint {
  const limit = (count & (count - 1n)) === 0n ? MAX_64 : MAX_64 - (MAX_64 % count) - 1n;
  for (;;) {
    const drawn = next();
    if (drawn <= limit) return drawn % count;
  }
}

export function uniformInt(
  next: () => number,
  min: Int,
  max: Int,
  next64 = (): bigint => BigInt(next()) | (BigInt(next()) << 32n),
): Int {
  if (typeof min === 'number' && typeof max === 'number' && max - min <= MAX_32) {
    return min + below32(next, max - min + 1);
  }
  const span = BigInt(max) - BigInt(min);
  return normalizeInt(
    BigInt(min) + (span <= MAX_32 ? BigInt(below32(next, Number(span) + 1)) : below64(next64, span + 1n)),
  );
}
