// The same elements, cut up or in another order.
import { newArray, push } from '../../../heap/elements.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { EMPTY_ARRAY, PhpArray } from '../../../values/array.ts';
import { paceAt, reserveElements } from '../../../values/pacing.ts';
import { capacityFor, NO_TABLE, PACKED } from '../../../values/table.ts';
import { builtin } from '../../declare.ts';
import { copyInto, copyRenumbered, copyRun, eachSlot, isDense, MAX_ARRAY_SIZE } from './copying.ts';

/** The first and one past the last element that an offset and a length stand for. */
export function clampRange(size: number, offset: number, length: number | null): [number, number] {
  const start = offset < 0 ? Math.max(size + offset, 0) : Math.min(offset, size);
  if (length === null) return [start, size];
  return [start, length < 0 ? Math.max(size + length, start) : Math.min(start + length, size)];
}

builtin(
  'array_slice(array $array, int $offset, ?int $length = null, bool $preserve_keys = false): array',
  (array, offset, length, preserveKeys) => {
    const [start, end] = clampRange(array.size, offset, length);
    if (start === end) return EMPTY_ARRAY;
    const copy = preserveKeys ? copyInto : copyRenumbered;
    const isRun = isDense(array) && !preserveKeys;
    const result = newArray(end - start, isRun ? PACKED : NO_TABLE);
    if (isRun) copyRun(result, array, start, end);
    for (
      let position = positionOfNth(array, start);
      result.size < end - start;
      position = array.skipHoles(position + 1)
    ) {
      paceAt(result.size);
      copy(result, array.heldKeyAt(position), array.values[position]!);
    }
    return result;
  },
);

function positionOfNth(array: PhpArray, nth: number): number {
  if (array.size === array.values.length) return nth;
  let position = array.skipHoles(0);
  for (let passed = 0; passed < nth; passed++) position = array.skipHoles(position + 1);
  return position;
}

builtin('array_reverse(array $array, bool $preserve_keys = false): array', (array, preserveKeys) => {
  const copy = preserveKeys ? copyInto : copyRenumbered;
  const result = newArray(array.size, array.layout === PACKED && !preserveKeys ? PACKED : NO_TABLE);
  for (let position = array.values.length - 1; position >= 0; position--) {
    const slot = array.values[position];
    paceAt(position);
    if (slot !== undefined) copy(result, array.heldKeyAt(position), slot);
  }
  return result;
});

builtin('array_chunk(array $array, int $length, bool $preserve_keys = false): array', (array, length, preserveKeys) => {
  if (length < 1) throw argumentValueError(2, 'must be greater than 0');
  if (array.size === 0) return EMPTY_ARRAY;
  const chunks = newArray(Math.ceil(array.size / length));
  const capacity = capacityFor(Math.min(length, array.size));
  let chunk: PhpArray | null = null;
  eachSlot(array, (slot, key) => {
    if (chunk === null || chunk.size === length) chunks.append((chunk = new PhpArray([], NO_TABLE, capacity)));
    copyInto(chunk, preserveKeys ? key : chunk.size, slot);
  });
  return chunks;
});

builtin('array_pad(array $array, int $length, mixed $value): array', (array, length, value) => {
  if (Math.abs(length) > MAX_ARRAY_SIZE) throw argumentValueError(2, 'must not exceed the maximum allowed array size');
  const missing = Math.abs(length) - array.size;
  if (missing <= 0) return array;
  const result = newArray(array.size + missing, array.layout === PACKED ? PACKED : NO_TABLE);
  reserveElements(array.size + missing);
  const pad = (): void => {
    for (let added = 0; added < missing; added++) {
      paceAt(added);
      push(result, value);
    }
  };
  if (length < 0) pad();
  eachSlot(array, (slot, key) => copyRenumbered(result, key, slot));
  if (length > 0) pad();
  return result;
});
