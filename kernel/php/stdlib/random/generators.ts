// PCG and xoshiro, each as a change to its 64-bit words of state.

const u64 = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotateLeft = (value: bigint, bits: bigint): bigint => u64((value << bits) | (value >> (64n - bits)));

const PCG_MULTIPLIER = (2549297995355413924n << 64n) | 4865540595714422341n;
const PCG_INCREMENT = (6364136223846793005n << 64n) | 1442695040888963407n;

export const XOSHIRO_JUMP = [0x180ec6d33cfd0aban, 0xd5a61266f0c9392cn, 0xa9582618e03fc9aan, 0x39abdc4529b1661cn];
export const XOSHIRO_LONG_JUMP = [0x76e15d3efefdcbbfn, 0xc5004e441c522fb3n, 0x77710069854ee241n, 0x39109bb02acbe635n];

export function littleEndian(bytes: string): bigint {
  return Array.from(bytes).reduceRight((value, byte) => (value << 8n) | BigInt(byte.charCodeAt(0)), 0n);
}

export function bytesOf(value: bigint, size: number): string {
  return String.fromCharCode(
    ...Array.from({ length: size }, (_, index) => Number((value >> BigInt(8 * index)) & 255n)),
  );
}

/** The state is its high word, then its low word. */
export function advancePcg(words: BigUint64Array, steps: bigint): void {
  let state = (words[0] << 64n) | words[1];
  for (let [left, factor, addend] = [steps, PCG_MULTIPLIER, PCG_INCREMENT]; left > 0n; left >>= 1n) {
    if (left & 1n) state = BigInt.asUintN(128, state * factor + addend);
    [factor, addend] = [BigInt.asUintN(128, factor * factor), BigInt.asUintN(128, (factor + 1n) * addend)];
  }
  words.set([state >> 64n, state]);
}

export function seedPcg([high, low]: bigint[]): BigUint64Array {
  const state = PCG_INCREMENT + ((high << 64n) | low);
  const words = BigUint64Array.of(state >> 64n, state);
  advancePcg(words, 1n);
  return words;
}

export function nextPcg(words: BigUint64Array): bigint {
  advancePcg(words, 1n);
  return rotateLeft(words[0] ^ words[1], 64n - (words[0] >> 58n));
}

/** Four words from one, by SplitMix64. */
export function spreadSeed(seed: bigint): bigint[] {
  return [1n, 2n, 3n, 4n].map((step) => {
    let mixed = u64(seed + step * 0x9e3779b97f4a7c15n);
    mixed = u64((mixed ^ (mixed >> 30n)) * 0xbf58476d1ce4e5b9n);
    mixed = u64((mixed ^ (mixed >> 27n)) * 0x94d049bb133111ebn);
    return mixed ^ (mixed >> 31n);
  });
}

export function nextXoshiro(words: BigUint64Array): bigint {
  const [a, b, c, d] = words;
  words.set([a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17n), rotateLeft(b ^ d, 45n)]);
  return u64(rotateLeft(u64(b * 5n), 7n) * 9n);
}

export function jumpXoshiro(words: BigUint64Array, polynomial: bigint[]): void {
  let sum = new BigUint64Array(4);
  for (let bit = 0; bit < 256; bit++) {
    if ((polynomial[bit >> 6] >> BigInt(bit & 63)) & 1n) sum = sum.map((word, index) => word ^ words[index]);
    nextXoshiro(words);
  }
  words.set(sum);
}
