// XXH32, XXH64 and MurmurHash3's 32-bit hash, which libraries use for cache keys. None takes a seed here.
import { pace } from '../../values/pacing.ts';
import { PRIME32, PRIME64, avalanche64, viewOf } from './xxh128.ts';

const rotate32 = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));
const u64 = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate64 = (value: bigint, bits: bigint): bigint => u64(value << bits) | (u64(value) >> (64n - bits));
const shiftAndMultiply = (hash: number, bits: number, factor: number): number =>
  Math.imul(hash ^ (hash >>> bits), factor);

export function xxh32(bytes: Uint8Array): number {
  const [p1, p2, p3, p4, p5] = [...PRIME32.map(Number), 0x27d4eb2f, 0x165667b1];
  const view = viewOf(bytes);
  const lanes = Int32Array.of(p1 + p2, p2, 0, -p1);
  let at = 0;
  for (const end = bytes.length & ~15; at < end; at += 4) {
    pace();
    lanes[(at >> 2) & 3] = Math.imul(rotate32(lanes[(at >> 2) & 3] + Math.imul(view.getUint32(at, true), p2), 13), p1);
  }
  let hash =
    bytes.length + (at === 0 ? p5 : [1, 7, 12, 18].reduce((sum, bits, lane) => sum + rotate32(lanes[lane], bits), 0));
  for (; at + 4 <= bytes.length; at += 4) {
    hash = Math.imul(rotate32(hash + Math.imul(view.getUint32(at, true), p3), 17), p4);
  }
  for (; at < bytes.length; at++) hash = Math.imul(rotate32(hash + Math.imul(bytes[at], p5), 11), p1);
  return shiftAndMultiply(shiftAndMultiply(shiftAndMultiply(hash, 15, p2), 13, p3), 16, 1) >>> 0;
}

export function xxh64(bytes: Uint8Array): bigint {
  const [p1, p2, p3, p4, p5] = PRIME64;
  const round = (lane: bigint, word: bigint): bigint => u64(rotate64(lane + word * p2, 31n) * p1);
  const view = viewOf(bytes);
  const lanes = [p1 + p2, p2, 0n, -p1];
  let at = 0;
  for (const end = bytes.length & ~31; at < end; at += 8) {
    pace();
    lanes[(at >> 3) & 3] = round(lanes[(at >> 3) & 3], view.getBigUint64(at, true));
  }
  const rotated = [1n, 7n, 12n, 18n].reduce((sum, bits, lane) => sum + rotate64(lanes[lane], bits), 0n);
  let hash =
    BigInt(bytes.length) +
    (at === 0 ? p5 : lanes.reduce((merged, lane) => (merged ^ round(0n, lane)) * p1 + p4, rotated));
  for (; at + 8 <= bytes.length; at += 8) hash = rotate64(hash ^ round(0n, view.getBigUint64(at, true)), 27n) * p1 + p4;
  for (; at + 4 <= bytes.length; at += 4) {
    hash = rotate64(hash ^ (BigInt(view.getUint32(at, true)) * p1), 23n) * p2 + p3;
  }
  for (; at < bytes.length; at++) hash = rotate64(hash ^ (BigInt(bytes[at]) * p5), 11n) * p1;
  return avalanche64(hash);
}

export function murmur3a(bytes: Uint8Array): number {
  let hash = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    pace();
    const word = bytes.subarray(at, at + 4).reduceRight((sum, byte) => (sum << 8) | byte, 0);
    hash ^= Math.imul(rotate32(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
    if (at + 4 <= bytes.length) hash = Math.imul(rotate32(hash, 13), 5) + 0xe6546b64;
  }
  return (
    shiftAndMultiply(shiftAndMultiply(shiftAndMultiply(hash ^ bytes.length, 16, 0x85ebca6b), 13, 0xc2b2ae35), 16, 1) >>>
    0
  );
}
