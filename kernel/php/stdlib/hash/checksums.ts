// The hashes that are not cryptographic. Each gives an unsigned number.
import { pace, paceAt } from '../../values/pacing.ts';

const crcTables = new Map<number, Uint32Array>();

function crcTable(
  polynomial: number,
  shift: (remainder: number) => number,
  first: (byte: number) => number,
): Uint32Array {
  const table =
    crcTables.get(polynomial) ??
    Uint32Array.from({ length: 256 }, (_, byte) => {
      let remainder = first(byte);
      for (let bit = 0; bit < 8; bit++) remainder = shift(remainder);
      return remainder;
    });
  crcTables.set(polynomial, table);
  return table;
}

/** As `bytes.reduce`. */
function fold<Sum>(bytes: Uint8Array, add: (sum: Sum, byte: number) => Sum, initial: Sum): Sum {
  let sum = initial;
  for (let at = 0; at < bytes.length; at++) {
    paceAt(at);
    sum = add(sum, bytes[at]);
  }
  return sum;
}

function reflectedCrc(polynomial: number, bytes: Uint8Array): number {
  const table = crcTable(
    polynomial,
    (remainder) => (remainder >>> 1) ^ (remainder & 1 ? polynomial : 0),
    (byte) => byte,
  );
  return ~fold(bytes, (crc, byte) => table[(crc ^ byte) & 0xff] ^ (crc >>> 8), -1) >>> 0;
}

export function crc32(bytes: Uint8Array): number {
  return reflectedCrc(0xedb88320, bytes);
}

export function crc32Castagnoli(bytes: Uint8Array): number {
  return reflectedCrc(0x82f63b78, bytes);
}

export function crc32Bzip2(bytes: Uint8Array): number {
  const polynomial = 0x04c11db7;
  const table = crcTable(
    polynomial,
    (remainder) => (remainder << 1) ^ (remainder < 0 ? polynomial : 0),
    (byte) => byte << 24,
  );
  return ~fold(bytes, (crc, byte) => table[(crc >>> 24) ^ byte] ^ (crc << 8), -1) >>> 0;
}

export function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (const byte of bytes) {
    pace();
    low = (low + byte) % 65521;
    high = (high + low) % 65521;
  }
  return high * 0x10000 + low;
}

export function fnv(bits: 32 | 64, variant: '1' | '1a', bytes: Uint8Array): bigint {
  const [basis, prime] = bits === 32 ? [0x811c9dc5n, 0x1000193n] : [0xcbf29ce484222325n, 0x100000001b3n];
  const mix = (hash: bigint, byte: bigint): bigint => (variant === '1' ? (hash * prime) ^ byte : (hash ^ byte) * prime);
  return fold(bytes, (hash, byte) => BigInt.asUintN(bits, mix(hash, BigInt(byte))), basis);
}

export function joaat(bytes: Uint8Array): number {
  let hash = 0;
  for (const byte of bytes) {
    pace();
    hash = Math.imul(hash + byte, 1025);
    hash ^= hash >>> 6;
  }
  hash = Math.imul(hash, 9);
  return Math.imul(hash ^ (hash >>> 11), 32769) >>> 0;
}
