import { uncounted } from '../../heap/allocator.ts';
import { listOf, writableArray } from '../../heap/elements.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { PhpArray } from '../../values/array.ts';
import { fromByteArray, toByteArray } from '../../values/bytes.ts';
import { pace, paceAt } from '../../values/pacing.ts';
import { changeTable, PACKED } from '../../values/table.ts';
import { type Key, forCopy } from '../../values/value.ts';
import { builtin } from '../declare.ts';
import { randomRange } from './mersenne-twister.ts';

type Draw = (min: number, max: number) => number;

function shuffled<Items extends unknown[] | Uint8Array>(items: Items, draw: Draw): Items {
  for (let last = items.length - 1; last > 0; last--) {
    paceAt(last);
    const chosen = draw(0, last);
    [items[last], items[chosen]] = [items[chosen], items[last]];
  }
  return items;
}

function keysOf(array: PhpArray): Key[] {
  return Array.from(array.slots(), ([key]) => key);
}

/** Draws positions, holes included, unless most are holes. */
function randomKey(array: PhpArray, draw: Draw): Key {
  const used = array.lastPosition() + 1;
  if (array.size * 2 < used) return keysOf(array)[draw(0, array.size - 1)];
  for (;;) {
    const position = draw(0, used - 1);
    if (array.values[position] !== undefined) return array.keyAt(position);
  }
}

export function shuffledBytes(text: string, draw: Draw): string {
  return fromByteArray(shuffled(toByteArray(text), draw));
}

export function shuffledArray(array: PhpArray, draw: Draw): PhpArray {
  return listOf(
    shuffled(
      Array.from(array.slots(), ([, slot]) => forCopy(slot)),
      draw,
    ),
  );
}

export function pickKeys(array: PhpArray, count: number, draw: Draw): Key[] {
  if (array.size === 0) throw argumentValueError(1, 'must not be empty');
  if (count === 1) return [randomKey(array, draw)];
  if (count <= 0 || count > array.size) {
    throw argumentValueError(2, 'must be between 1 and the number of elements in argument #1 ($array)');
  }
  const drawsRejects = count > array.size >> 1;
  const drawn = new Set<number>();
  while (drawn.size < (drawsRejects ? array.size - count : count)) {
    pace();
    drawn.add(draw(0, array.size - 1));
  }
  return keysOf(array).filter((_, index) => drawn.has(index) !== drawsRejects);
}

builtin('str_shuffle(string $string): string', (text) => shuffledBytes(text, randomRange));

builtin('shuffle(array &$array): true', (ref) => {
  const array = writableArray(ref);
  if (array.size === 0) return true;
  const slots = shuffled(
    array.values.filter((slot) => slot !== undefined),
    randomRange,
  );
  changeTable(array, PACKED);
  array.swapContents(uncounted(() => new PhpArray(slots)));
  return true;
});

builtin('array_rand(array $array, int $num = 1): array|string|int', (array, count) => {
  const keys = pickKeys(array, count, randomRange);
  return count === 1 ? keys[0] : listOf(keys);
});
