import { hmac } from '@noble/hashes/hmac.js';
import { md5, ripemd160, sha1 } from '@noble/hashes/legacy.js';
import { sha224, sha256, sha384, sha512, sha512_224, sha512_256 } from '@noble/hashes/sha2.js';
import { sha3_224, sha3_256, sha3_384, sha3_512 } from '@noble/hashes/sha3.js';
import { type CHash, bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { request } from '../../runtime/request.ts';
import { fromByteArray, lowerCase, toByteArray } from '../../values/bytes.ts';
import { paceOver } from '../../values/pacing.ts';
import { chunksOf } from '../../values/scanning.ts';
import { adler32, crc32, crc32Bzip2, crc32Castagnoli, fnv, joaat } from './checksums.ts';
import { murmur3a, xxh32, xxh64 } from './lane-hashes.ts';
import { xxh128 } from './xxh128.ts';

type Digest = (bytes: Uint8Array) => Uint8Array;

function bigEndian(size: number, checksum: (bytes: Uint8Array) => number | bigint): Digest {
  return (bytes) =>
    hexToBytes(
      checksum(bytes)
        .toString(16)
        .padStart(2 * size, '0'),
    );
}

export const CRYPTOGRAPHIC = new Map<string, CHash>(
  Object.entries({
    md5,
    sha1,
    sha224,
    sha256,
    sha384,
    'sha512/224': sha512_224,
    'sha512/256': sha512_256,
    sha512,
    'sha3-224': sha3_224,
    'sha3-256': sha3_256,
    'sha3-384': sha3_384,
    'sha3-512': sha3_512,
    ripemd160,
  }),
);

export const ALGORITHMS = new Map<string, Digest>([
  ...CRYPTOGRAPHIC,
  ['adler32', bigEndian(4, adler32)],
  ['crc32', (bytes) => bigEndian(4, crc32Bzip2)(bytes).reverse()],
  ['crc32b', bigEndian(4, crc32)],
  ['crc32c', bigEndian(4, crc32Castagnoli)],
  ['fnv132', bigEndian(4, (bytes) => fnv(32, '1', bytes))],
  ['fnv1a32', bigEndian(4, (bytes) => fnv(32, '1a', bytes))],
  ['fnv164', bigEndian(8, (bytes) => fnv(64, '1', bytes))],
  ['fnv1a64', bigEndian(8, (bytes) => fnv(64, '1a', bytes))],
  ['joaat', bigEndian(4, joaat)],
  ['murmur3a', bigEndian(4, murmur3a)],
  ['xxh32', bigEndian(4, xxh32)],
  ['xxh64', bigEndian(8, xxh64)],
  ['xxh128', bigEndian(16, xxh128)],
]);

const LACKING =
  /^(md[24]|ripemd(128|256|320)|whirlpool|(tiger|haval)\d{3},\d|snefru(256)?|gost(-crypto)?|murmur3[cf]|xxh3)$/;

export function isTooNewAlgorithm(name: string): boolean {
  return /^(?:xxh|murmur)/i.test(name) && !request.profile.hasFastHashes;
}

function lookUp<Algorithm>(table: Map<string, Algorithm>, name: string, problem: string): Algorithm {
  if (isTooNewAlgorithm(name)) throw argumentValueError(1, problem);
  const algorithm = table.get(lowerCase(name));
  if (algorithm !== undefined) return algorithm;
  throw LACKING.test(lowerCase(name)) ? lacks(`the hashing algorithm ${name}`) : argumentValueError(1, problem);
}

export function findDigest(name: string): Digest {
  return lookUp(ALGORITHMS, name, 'must be a valid hashing algorithm');
}

export function findCryptographic(name: string, problem = 'must be a valid cryptographic hashing algorithm'): CHash {
  return lookUp(CRYPTOGRAPHIC, name, problem);
}

export function presented(digest: Uint8Array, binary: boolean): string {
  return binary ? fromByteArray(digest) : bytesToHex(digest);
}

/** Making a buffer takes longer than hashing a short text. */
const SCRATCH = new Uint8Array(4096);

const HASHED_AT_ONCE = 2 ** 16;

/** As `hash(bytes)`, or with a key as `hmac`, for any amount of data. */
export function digestOf(hash: CHash, data: string, key: string | null = null): Uint8Array {
  const state = key === null ? hash.create() : hmac.create(hash, keyBytes(hash, key));
  for (const chunk of chunksOf(data, HASHED_AT_ONCE)) {
    paceOver(chunk);
    state.update(toByteArray(chunk));
  }
  return state.digest();
}

/** HMAC puts the hash of a long key in its place. */
export function keyBytes(hash: CHash, key: string): Uint8Array {
  return key.length > hash.blockLen ? digestOf(hash, key) : toByteArray(key);
}

/** With a key, the HMAC. */
export function hashOf(name: string, data: string, binary: boolean, key: string | null = null): string {
  if (key !== null || (data.length > SCRATCH.length && CRYPTOGRAPHIC.has(lowerCase(name)))) {
    return presented(digestOf(findCryptographic(name), data, key), binary);
  }
  const digest = findDigest(name);
  const bytes = toByteArray(data, data.length <= SCRATCH.length ? SCRATCH.subarray(0, data.length) : undefined);
  return presented(digest(bytes), binary);
}
