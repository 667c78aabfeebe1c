import { recordOf } from '../../heap/elements.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { checkOwnRoom } from '../../runtime/memory-limit.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { cloneObject } from '../../runtime/objects/clone.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import { builtin, builtinClass, builtinConstants } from '../declare.ts';
import { findCryptographic, findDigest, hashOf } from './algorithms.ts';
import { checkOptions } from './functions.ts';

const HASH_HMAC = 1;

/** Keeps the input and hashes it at the end: plain data, which a preview can restore. */
interface Hashing extends Native {
  algorithm: string;
  key: string | null;
  /** Null once finalized. */
  input: string | null;
}

export function openContext(context: PhpObject): Hashing & { input: string } {
  const hashing = context.native as Hashing | null;
  if (hashing === null || hashing.input === null) {
    throw argumentTypeError(1, 'must be a valid, non-finalized HashContext');
  }
  return hashing as Hashing & { input: string };
}

export function feed(context: PhpObject, data: string): true {
  const hashing = openContext(context);
  checkOwnRoom(hashing.input.length + data.length);
  hashing.input += data;
  return true;
}

function refuseSerialization(): never {
  throw lacks('serialization of a HashContext');
}

builtinConstants({ HASH_HMAC });

builtinClass('final class HashContext')
  .handlers({
    clone(copy, original) {
      if ((original.native as Hashing).input === null) throw phpError('Error', 'Cannot clone a finalized HashContext');
      copy.native = { ...original.native };
    },
  })
  .method('private function __construct()', () => {
    throw phpError('Exception', 'Illegal call to private/final constructor');
  })
  .method('public function __serialize(): array', refuseSerialization)
  .method('public function __unserialize(array $data): void', refuseSerialization)
  .method('public function __debugInfo(): array', (self) => recordOf({ algo: (self.native as Hashing).algorithm }));

builtin(
  'hash_init(string $algo, int $flags = 0, string $key = "", array $options = []): HashContext',
  (algorithm, flags, key, options) => {
    findDigest(algorithm);
    checkOptions(algorithm, options);
    if (flags & HASH_HMAC) {
      findCryptographic(algorithm, 'must be a cryptographic hashing algorithm if HMAC is requested');
      if (key === '') throw argumentValueError(3, 'must not be empty when HMAC is requested');
    }
    const context = newObject('HashContext');
    const hashing: Hashing = { algorithm: lowerCase(algorithm), key: flags & HASH_HMAC ? key : null, input: '' };
    context.native = hashing;
    return context;
  },
);

builtin('hash_update(HashContext $context, string $data): true', feed);

builtin('hash_copy(HashContext $context): HashContext', (context) => {
  openContext(context);
  return cloneObject(context);
});

builtin('hash_final(HashContext $context, bool $binary = false): string', (context, binary) => {
  const { algorithm, input, key } = openContext(context);
  (context.native as Hashing).input = null;
  return hashOf(algorithm, input, binary, key);
});
