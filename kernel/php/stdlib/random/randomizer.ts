import { listOf } from '../../heap/elements.ts';
import { scoped } from '../../heap/pool.ts';
import { callMethod } from '../../runtime/calls/calls.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { checkInterrupt } from '../../runtime/interrupts.ts';
import { checkAllocation } from '../../runtime/memory-limit.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { isInstance, newObject } from '../../runtime/objects/objects.ts';
import { getProperty, setProperty } from '../../runtime/objects/properties.ts';
import { storedProperties } from '../../runtime/objects/property-table.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { PhpArray } from '../../values/array.ts';
import { normalizeInt } from '../../values/numbers.ts';
import type { PhpObject } from '../../values/object.ts';
import type { Int } from '../../values/value.ts';
import { builtinClass } from '../declare.ts';
import { requireNotEmpty, requirePositive } from '../standard/strings/characters.ts';
import { enumCaseName } from '../standard/variables/dumping.ts';
import { type Engine, TwisterEngine } from './engines.ts';
import { uniformFloat } from './float-range.ts';
import { littleEndian } from './generators.ts';
import { scaledInt } from './numbers.ts';
import { below64, uniformInt } from './range.ts';
import { pickKeys, shuffledArray, shuffledBytes } from './shuffling.ts';

const MOST_ATTEMPTS = 50;

/** One call's use of a randomizer's engine. */
class Source {
  readonly engine: PhpObject;

  constructor(randomizer: PhpObject) {
    this.engine = getProperty(randomizer, 'engine', randomizer.cls) as PhpObject;
  }

  generate(): string {
    checkInterrupt();
    const bytes =
      (this.engine.native as Engine | null)?.generate() ?? scoped(() => toStr(callMethod(this.engine, 'generate')));
    if (bytes === '') {
      throw phpError('Random\\BrokenRandomEngineError', 'A random engine must return a non-empty string');
    }
    return bytes.slice(0, 8);
  }

  bytes(length: number): string {
    checkAllocation(length);
    let bytes = '';
    while (bytes.length < length) bytes += this.generate();
    return bytes.slice(0, length);
  }

  /** Draws words of this size for one number, and gives up on an engine whose words are never acceptable. */
  words(size: number): () => bigint {
    const attempt = attemptCounter();
    return () => {
      attempt();
      return littleEndian(this.bytes(size));
    };
  }

  int(min: Int, max: Int): Int {
    const next = this.words(4);
    return uniformInt(() => Number(next()), min, max, this.words(8));
  }

  readonly draw = (min: number, max: number): number => Number(this.int(min, max));
}

function attemptCounter(): () => void {
  let attempts = 0;
  return () => {
    if (attempts++ <= MOST_ATTEMPTS) return;
    throw phpError(
      'Random\\BrokenRandomEngineError',
      `Failed to generate an acceptable random number in ${MOST_ATTEMPTS} attempts`,
    );
  };
}

function bytesFrom(source: Source, alphabet: string, length: number): string {
  checkAllocation(length);
  const mask = 2 ** (32 - Math.clz32(alphabet.length - 1)) - 1;
  let bytes = '';
  for (let attempt = attemptCounter(); bytes.length < length;) {
    const offsets =
      mask > 255
        ? [source.draw(0, alphabet.length - 1)]
        : Array.from(source.generate(), (byte) => byte.charCodeAt(0) & mask);
    for (const offset of offsets) {
      if (offset < alphabet.length) [bytes, attempt] = [bytes + alphabet[offset], attemptCounter()];
      else attempt();
    }
  }
  return bytes.slice(0, length);
}

builtinClass('class Random\\RandomError extends Error').strictProperties();
builtinClass('class Random\\BrokenRandomEngineError extends Random\\RandomError').strictProperties();
builtinClass('enum Random\\IntervalBoundary').members(
  'case ClosedOpen; case ClosedClosed; case OpenClosed; case OpenOpen;',
);

builtinClass('final class Random\\Randomizer')
  .strictProperties()
  .handlers({ uncloneable: true })
  .members('public readonly Random\\Engine $engine;')
  .method('public function __construct(?Random\\Engine $engine = null)', (self, engine) => {
    setProperty(self, 'engine', engine ?? newObject('Random\\Engine\\Secure'), self.cls);
  })
  .method('public function nextInt(): int', (self) => normalizeInt(littleEndian(new Source(self).generate()) >> 1n))
  .method(
    'public function nextFloat(): float',
    (self) => Number(littleEndian(new Source(self).bytes(8)) >> 11n) / 2 ** 53,
  )
  .method(
    'public function getFloat(float $min, float $max, Random\\IntervalBoundary $boundary = Random\\IntervalBoundary::ClosedOpen): float',
    (self, min, max, given) => {
      if (!Number.isFinite(min) || !Number.isFinite(max)) {
        throw argumentValueError(Number.isFinite(min) ? 2 : 1, 'must be finite');
      }
      const boundary = enumCaseName(given);
      const isClosed = boundary === 'ClosedClosed';
      if (isClosed ? max < min : max <= min) {
        throw argumentValueError(2, `must be greater than ${isClosed ? 'or equal to ' : ''}argument #1 ($min)`);
      }
      const value = uniformFloat(min, max, boundary, (count) => below64(new Source(self).words(8), count));
      if (!Number.isNaN(value)) return value;
      throw phpError(
        'ValueError',
        'The given interval is empty, there are no floats between argument #1 ($min) and argument #2 ($max)',
      );
    },
  )
  .method('public function getInt(int64 $min, int64 $max): int', (self, min, max) => {
    if (max < min) throw argumentValueError(2, 'must be greater than or equal to argument #1 ($min)');
    const source = new Source(self);
    const { native } = source.engine;
    return native instanceof TwisterEngine && native.isLegacy
      ? scaledInt(native.next(), min, max)
      : source.int(min, max);
  })
  .method('public function getBytes(int $length): string', (self, length) => {
    requirePositive(length, 1);
    return new Source(self).bytes(length);
  })
  .method('public function getBytesFromString(string $string, int $length): string', (self, alphabet, length) => {
    requireNotEmpty(alphabet, 1);
    requirePositive(length, 2);
    return bytesFrom(new Source(self), alphabet, length);
  })
  .method('public function shuffleArray(array $array): array', (self, array) =>
    shuffledArray(array, new Source(self).draw),
  )
  .method('public function shuffleBytes(string $bytes): string', (self, bytes) =>
    shuffledBytes(bytes, new Source(self).draw),
  )
  .method('public function pickArrayKeys(array $array, int $num): array', (self, array, count) =>
    listOf(pickKeys(array, count, new Source(self).draw)),
  )
  .method('public function __serialize(): array', (self) => listOf([storedProperties(self)]))
  .method('public function __unserialize(array $data): void', (self, data) => {
    const properties = data.get(0);
    const engine = data.size === 1 && properties instanceof PhpArray ? (properties.get('engine') ?? null) : null;
    if (!isInstance(engine, 'random\\engine')) {
      throw phpError('Exception', 'Invalid serialization data for Random\\Randomizer object');
    }
    setProperty(self, 'engine', engine, self.cls);
  });
