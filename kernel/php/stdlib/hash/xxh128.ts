// XXH3's 128-bit hash with the default seed and secret. Twig and Symfony name their caches by it.
import { hexToBytes } from '@noble/hashes/utils.js';
import { pace } from '../../values/pacing.ts';

const SECRET = viewOf(
  hexToBytes(
    'b8fe6c3923a44bbe7c01812cf721ad1cded46de9839097db7240a4a4b7b3671fcb79e64eccc0e578825ad07dccff7221' +
      'b8084674f743248ee03590e6813a264c3c2852bb91c300cb88d0658b1b532ea371644897a20df94e3819ef46a9deacd8' +
      'a8fa763fe39c343ff9dcbbc7c70b4f1d8a51e04bcdb45931c89f7ec9d9787364eac5ac8334d3ebc3c581a0fffa1363eb' +
      '170ddd51b7f0da49d316552629d4689e2b16be587d47a1fc8ff8b8d17ad031ce45cb3a8f95160428afd7fbcabb4b407e',
  ),
);
export const PRIME32 = [0x9e3779b1n, 0x85ebca77n, 0xc2b2ae3dn];
export const PRIME64 = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];
const FIRST_LANES = BigUint64Array.of(PRIME32[2], ...PRIME64.slice(0, 4), PRIME32[1], PRIME64[4], PRIME32[0]);
/** All zero between hashes. */
const sums = new Float64Array(2 * FIRST_LANES.length);
const STRIPE = 64;
const STRIPES_PER_BLOCK = 16;

type Pair = [low: bigint, high: bigint];

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

const u64 = (value: bigint): bigint => BigInt.asUintN(64, value);
const u32 = (value: bigint): bigint => BigInt.asUintN(32, value);
const read64 = (view: DataView, offset: number): bigint => view.getBigUint64(offset, true);
const read32 = (view: DataView, offset: number): bigint => BigInt(view.getUint32(offset, true));
const xorShift = (value: bigint, bits: bigint): bigint => u64(value) ^ (u64(value) >> bits);
const fold = (product: bigint): bigint => u64(product) ^ (product >> 64n);
const avalanche = (hash: bigint): bigint => xorShift(xorShift(hash, 37n) * 0x165667919e3779f9n, 32n);
export const avalanche64 = (hash: bigint): bigint =>
  xorShift(xorShift(xorShift(hash, 33n) * PRIME64[1], 29n) * PRIME64[2], 32n);
const flip64 = (offset: number): bigint => read64(SECRET, offset) ^ read64(SECRET, offset + 8);
const flip32 = (offset: number): bigint => read32(SECRET, offset) ^ read32(SECRET, offset + 4);

function swapBytes(value: bigint): bigint {
  const scratch = new DataView(new ArrayBuffer(8));
  scratch.setBigUint64(0, value);
  return read64(scratch, 0);
}

function upTo3(input: DataView, length: number): Pair {
  const low = BigInt(
    input.getUint8(length - 1) + (length << 8) + (input.getUint8(0) << 16) + input.getUint8(length >> 1) * 2 ** 24,
  );
  const swapped = swapBytes(low) >> 32n;
  return [avalanche64(low ^ flip32(0)), avalanche64(u32((swapped << 13n) | (swapped >> 19n)) ^ flip32(8))];
}

function upTo8(input: DataView, length: number): Pair {
  const product =
    ((read32(input, 0) + (read32(input, length - 4) << 32n)) ^ flip64(16)) * (PRIME64[0] + BigInt(4 * length));
  const high = u64((product >> 64n) + (product << 1n));
  return [xorShift(xorShift(product ^ (high >> 3n), 35n) * 0x9fb21c651e98df25n, 28n), avalanche(high)];
}

function upTo16(input: DataView, length: number): Pair {
  const last = read64(input, length - 8);
  const product = (read64(input, 0) ^ last ^ flip64(32)) * PRIME64[0];
  const keyed = last ^ flip64(48);
  const high = u64((product >> 64n) + keyed + u32(keyed) * (PRIME32[1] - 1n));
  const mixed = (u64(product + (BigInt(length - 1) << 54n)) ^ swapBytes(high)) * PRIME64[1];
  return [avalanche(mixed), avalanche((mixed >> 64n) + high * PRIME64[1])];
}

function upTo240(input: DataView, length: number): Pair {
  let low = BigInt(length) * PRIME64[0];
  let high = 0n;
  const mix16 = (offset: number, secret: number): bigint =>
    fold((read64(input, offset) ^ read64(SECRET, secret)) * (read64(input, offset + 8) ^ read64(SECRET, secret + 8)));
  const mix32 = (first: number, second: number, secret: number): void => {
    low = u64((low + mix16(first, secret)) ^ (read64(input, second) + read64(input, second + 8)));
    high = u64((high + mix16(second, secret + 16)) ^ (read64(input, first) + read64(input, first + 8)));
  };
  if (length <= 128) {
    for (let round = (length - 1) >> 5; round >= 0; round--) mix32(16 * round, length - 16 * (round + 1), 32 * round);
  } else {
    for (let offset = 0; offset < 128; offset += 32) mix32(offset, offset + 16, offset);
    [low, high] = [avalanche(low), avalanche(high)];
    for (let offset = 128; offset + 32 <= length; offset += 32) mix32(offset, offset + 16, offset - 125);
    mix32(length - 16, length - 32, 103);
  }
  return [avalanche(low + high), u64(-avalanche(low * PRIME64[0] + high * PRIME64[3] + BigInt(length) * PRIME64[1]))];
}

/**
 * Adds a stripe to `sums`, which has the low and the high half of each lane apart. A float holds a block's worth
 * exactly.
 */
function addStripe(input: DataView, offset: number, secret: number): void {
  for (let half = 0; half < sums.length; half += 2) {
    const low = input.getUint32(offset + 4 * half, true);
    const high = input.getUint32(offset + 4 * half + 4, true);
    const keyedLow = (low ^ SECRET.getUint32(secret + 4 * half, true)) >>> 0;
    const keyedHigh = (high ^ SECRET.getUint32(secret + 4 * half + 4, true)) >>> 0;
    const productLow = Math.imul(keyedLow, keyedHigh) >>> 0;
    sums[half] += productLow;
    sums[half + 1] += Math.round((keyedLow * keyedHigh - productLow) / 2 ** 32);
    sums[half ^ 2] += low;
    sums[(half ^ 2) + 1] += high;
  }
}

function moveSums(lanes: BigUint64Array): void {
  for (let lane = 0; lane < lanes.length; lane++) {
    lanes[lane] += BigInt(sums[2 * lane]) + (BigInt(sums[2 * lane + 1]) << 32n);
  }
  sums.fill(0);
}

function merge(lanes: BigUint64Array, secret: number, start: bigint): bigint {
  let sum = start;
  for (let lane = 0; lane < lanes.length; lane += 2) {
    sum += fold(
      (lanes[lane] ^ read64(SECRET, secret + 8 * lane)) * (lanes[lane + 1] ^ read64(SECRET, secret + 8 * lane + 8)),
    );
  }
  return avalanche(sum);
}

function inStripes(input: DataView, length: number): Pair {
  const lanes = FIRST_LANES.slice();
  for (let stripe = 0; (stripe + 1) * STRIPE < length; stripe++) {
    pace();
    addStripe(input, stripe * STRIPE, 8 * (stripe % STRIPES_PER_BLOCK));
    if ((stripe + 1) % STRIPES_PER_BLOCK > 0) continue;
    moveSums(lanes);
    lanes.set(lanes.map((value, lane) => (xorShift(value, 47n) ^ read64(SECRET, 128 + 8 * lane)) * PRIME32[0]));
  }
  addStripe(input, length - STRIPE, 121);
  moveSums(lanes);
  return [merge(lanes, 11, BigInt(length) * PRIME64[0]), merge(lanes, 117, ~(BigInt(length) * PRIME64[1]))];
}

export function xxh128(bytes: Uint8Array): bigint {
  const { length } = bytes;
  const method =
    length <= 3 ? upTo3 : length <= 8 ? upTo8 : length <= 16 ? upTo16 : length <= 240 ? upTo240 : inStripes;
  const [low, high] = length === 0 ? [avalanche64(flip64(64)), avalanche64(flip64(80))] : method(viewOf(bytes), length);
  return (high << 64n) | low;
}
