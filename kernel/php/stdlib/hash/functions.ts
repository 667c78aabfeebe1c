import { hmac } from '@noble/hashes/hmac.js';
import { listOf } from '../../heap/elements.ts';
import { checkInterrupt } from '../../runtime/interrupts.ts';
import { checkAllocation } from '../../runtime/memory-limit.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import type { PhpArray } from '../../values/array.ts';
import { fromByteArray, toByteArray } from '../../values/bytes.ts';
import { paceAt } from '../../values/pacing.ts';
import { unboxed } from '../../values/strings.ts';
import { TextBuilder } from '../../values/text-builder.ts';
import { valueName } from '../../values/type-names.ts';
import { builtin } from '../declare.ts';
import {
  ALGORITHMS,
  CRYPTOGRAPHIC,
  digestOf,
  findCryptographic,
  hashOf,
  isTooNewAlgorithm,
  keyBytes,
  presented,
} from './algorithms.ts';
import { crc32 } from './checksums.ts';

export function checkOptions(algorithm: string, options: PhpArray): void {
  if ((options.has('seed') || options.has('secret')) && /^(?:xxh|murmur)/i.test(algorithm)) {
    throw lacks(`seeds and secrets for ${algorithm}`);
  }
}

builtin('md5(string $string, bool $binary = false): string', (data, binary) => hashOf('md5', data, binary));
builtin('sha1(string $string, bool $binary = false): string', (data, binary) => hashOf('sha1', data, binary));
builtin('crc32(string $string): int', (data) => crc32(toByteArray(data)));

builtin(
  'hash(string $algo, string $data, bool $binary = false, array $options = []): string',
  (algorithm, data, binary, options) => {
    checkOptions(algorithm, options);
    return hashOf(algorithm, data, binary);
  },
);

builtin(
  'hash_hmac(string $algo, string $data, string $key, bool $binary = false): string',
  (algorithm, data, key, binary) => hashOf(algorithm, data, binary, key),
);

builtin('hash_algos(): array', () => listOf([...ALGORITHMS.keys()].filter((name) => !isTooNewAlgorithm(name))));
builtin('hash_hmac_algos(): array', () => listOf(CRYPTOGRAPHIC.keys()));

builtin('hash_equals(@string $known_string, @string $user_string): bool', (...texts) => {
  const [known, given] = texts.map(unboxed).map((text, index) => {
    if (typeof text !== 'string') {
      throw argumentTypeError(index + 1, `must be of type string, ${valueName(text)} given`);
    }
    return text;
  });
  if (known.length !== given.length) return false;
  let difference = 0;
  for (let offset = 0; offset < known.length; offset++) {
    paceAt(offset);
    difference |= known.charCodeAt(offset) ^ given.charCodeAt(offset);
  }
  return difference === 0;
});

builtin(
  'hash_pbkdf2(string $algo, string $password, string $salt, int $iterations, int $length = 0, bool $binary = false, array $options = []): string',
  (algorithm, password, salt, iterations, length, binary) => {
    const hash = findCryptographic(algorithm);
    if (iterations <= 0) throw argumentValueError(4, 'must be greater than 0');
    if (length < 0) throw argumentValueError(5, 'must be greater than or equal to 0');
    checkAllocation(length);
    // Written out because the library's own cannot be interrupted.
    const derived = new TextBuilder();
    const key = keyBytes(hash, password);
    for (let index = 1; derived.length < Math.max(length, 1); index++) {
      const number = String.fromCharCode(index >>> 24, (index >> 16) & 0xff, (index >> 8) & 0xff, index & 0xff);
      let link = digestOf(hash, salt + number, fromByteArray(key));
      let block = link;
      for (let round = 1; round < iterations; round++) {
        checkInterrupt();
        link = hmac(hash, key, link);
        block = block.map((byte, offset) => byte ^ link[offset]);
      }
      derived.add(presented(block, binary));
    }
    return derived.text().slice(0, length || undefined);
  },
);

builtin(
  'hash_hkdf(string $algo, string $key, int $length = 0, string $info = "", string $salt = ""): string',
  (algorithm, key, length, info, salt) => {
    const hash = findCryptographic(algorithm);
    if (key === '') throw argumentValueError(2, 'must not be empty');
    if (length < 0) throw argumentValueError(3, 'must be greater than or equal to 0');
    if (length > 255 * hash.outputLen) {
      throw argumentValueError(3, `must be less than or equal to ${255 * hash.outputLen}`);
    }
    // RFC 5869, written out for the same reason.
    const extracted = fromByteArray(digestOf(hash, key, salt));
    let derived = '';
    for (let index = 1; derived.length < (length || hash.outputLen); index++) {
      derived += fromByteArray(
        digestOf(hash, derived.slice(-hash.outputLen) + info + String.fromCharCode(index), extracted),
      );
    }
    return derived.slice(0, length || undefined);
  },
);
