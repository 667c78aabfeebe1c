// The classes of Random\Engine.
import { arrayOf, listOf, newArray } from '../../heap/elements.ts';
import { deprecated } from '../../runtime/errors/diagnostics.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { secureBytes, secureUint32 } from '../../runtime/randomness.ts';
import { PhpArray } from '../../values/array.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import { chunksOf } from '../../values/scanning.ts';
import { unboxed, type Unboxed } from '../../values/strings.ts';
import type { Int, Value } from '../../values/value.ts';
import { builtinClass, type ClassBuilder } from '../declare.ts';
import { byteFromHex, hexOf } from '../standard/strings/characters.ts';
import * as generators from './generators.ts';
import { bytesOf, littleEndian } from './generators.ts';
import { MersenneTwister } from './mersenne-twister.ts';
import { MT_RAND_PHP } from './numbers.ts';

/** A built-in engine's native state. */
export interface Engine extends Native {
  /** The next bytes, least significant first. */
  generate(): string;
  /** What serialization and var_dump() show. */
  describe(): Value[];
  /** False if these are not valid. */
  restore(fields: Value[]): boolean;
}

const wordText = (word: bigint, size: number): string => bytesOf(word, size).replace(/[^]/g, hexOf);

function readWords(fields: Value[], size: number): bigint[] | null {
  const words = fields.map(unboxed);
  const isWord = (field: Unboxed<Value>): field is string =>
    typeof field === 'string' && field.length === 2 * size && /^[\da-f]+$/i.test(field);
  return words.every(isWord) ? words.map((field) => littleEndian(field.replace(/../g, byteFromHex))) : null;
}

export class TwisterEngine extends MersenneTwister implements Engine {
  generate(): string {
    return bytesOf(BigInt(this.next()), 4);
  }

  describe(): Value[] {
    return [...Array.from(this.words, (word) => wordText(BigInt(word), 4)), this.position, Number(this.isLegacy)];
  }

  restore(fields: Value[]): boolean {
    const words = readWords(fields.slice(0, -2), 4);
    const [position, mode] = fields.slice(-2);
    if (
      words?.length !== this.words.length ||
      typeof position !== 'number' ||
      position < 0 ||
      position > words.length
    ) {
      return false;
    }
    this.words.set(words.map(Number));
    this.position = position;
    this.isLegacy = mode === MT_RAND_PHP;
    return mode === 0 || mode === MT_RAND_PHP;
  }
}

/** PCG has two words, and xoshiro four. */
class WordEngine implements Engine {
  readonly words: BigUint64Array;

  constructor(count: 2 | 4) {
    this.words = new BigUint64Array(count);
  }

  generate(): string {
    return bytesOf((this.words.length === 2 ? generators.nextPcg : generators.nextXoshiro)(this.words), 8);
  }

  describe(): Value[] {
    return Array.from(this.words, (word) => wordText(word, 8));
  }

  restore(fields: Value[]): boolean {
    const words = readWords(fields, 8);
    if (words?.length !== this.words.length || (words.length === 4 && !words.some(Boolean))) return false;
    this.words.set(words);
    return true;
  }
}

const engineOf = (self: PhpObject): Engine => self.native as Engine;
const wordsOf = (self: PhpObject): BigUint64Array => (self.native as WordEngine).words;

function seedableEngine(name: string, create: () => Engine): ClassBuilder {
  return builtinClass(`final class Random\\Engine\\${name} implements Random\\Engine`)
    .strictProperties()
    .handlers({
      create: (object) => void (object.native = create()),
      clone: (copy, original) => void engineOf(copy).restore(engineOf(original).describe()),
    })
    .method('public function generate(): string', (self) => engineOf(self).generate())
    .method('public function __serialize(): array', (self) => listOf([newArray(), listOf(engineOf(self).describe())]))
    .method('public function __unserialize(array $data): void', (self, data) => {
      const fields = data.get(1);
      if (
        data.size === 2 &&
        data.get(0) instanceof PhpArray &&
        fields instanceof PhpArray &&
        engineOf(self).restore(fields.toValues())
      ) {
        return;
      }
      throw phpError('Exception', `Invalid serialization data for ${self.cls.name} object`);
    })
    .method('public function __debugInfo(): array', (self) =>
      arrayOf([['__states', listOf(engineOf(self).describe())]]),
    );
}

function seedWords(seed: string | Int | null, count: number, spread: (seed: bigint) => bigint[]): bigint[] {
  if (seed !== null && typeof seed !== 'string') return spread(BigInt.asUintN(64, BigInt(seed)));
  if (seed !== null && seed.length !== 8 * count) {
    throw argumentValueError(1, `must be a ${8 * count} byte (${64 * count} bit) string`);
  }
  return chunksOf(seed ?? secureBytes(8 * count), 8).map(littleEndian);
}

builtinClass('interface Random\\Engine').members('public function generate(): string;');
builtinClass('interface Random\\CryptoSafeEngine extends Random\\Engine');

builtinClass('final class Random\\Engine\\Secure implements Random\\CryptoSafeEngine')
  .strictProperties()
  .notSerializable()
  .handlers({ uncloneable: true })
  .method('public function generate(): string', () => secureBytes(8));

seedableEngine('Mt19937', () => new TwisterEngine()).method(
  'public function __construct(?int64 $seed = null, int $mode = MT_RAND_MT19937)',
  (self, seed, mode) => {
    if (mode === MT_RAND_PHP) deprecated('The MT_RAND_PHP variant of Mt19937 is deprecated');
    else if (mode !== 0) throw argumentValueError(2, 'must be either MT_RAND_MT19937 or MT_RAND_PHP');
    (self.native as TwisterEngine).seed(
      seed === null ? secureUint32() : Number(BigInt.asUintN(32, BigInt(seed))),
      mode === MT_RAND_PHP,
    );
  },
);

seedableEngine('PcgOneseq128XslRr64', () => new WordEngine(2))
  .method('public function __construct(string|int|null $seed = null)', (self, seed) =>
    wordsOf(self).set(generators.seedPcg(seedWords(seed, 2, (low) => [0n, low]))),
  )
  .method('public function jump(int64 $advance): void', (self, steps) => {
    if (steps < 0) throw argumentValueError(1, 'must be greater than or equal to 0');
    generators.advancePcg(wordsOf(self), BigInt(steps));
  });

seedableEngine('Xoshiro256StarStar', () => new WordEngine(4))
  .method('public function __construct(string|int|null $seed = null)', (self, seed) => {
    const words = seedWords(seed, 4, generators.spreadSeed);
    if (!words.some(Boolean)) throw argumentValueError(1, 'must not consist entirely of NUL bytes');
    wordsOf(self).set(words);
  })
  .method('public function jump(): void', (self) => generators.jumpXoshiro(wordsOf(self), generators.XOSHIRO_JUMP))
  .method('public function jumpLong(): void', (self) =>
    generators.jumpXoshiro(wordsOf(self), generators.XOSHIRO_LONG_JUMP),
  );
