// What one value costs.
import { ownBytes } from '../php/heap/blocks.ts';
import { PhpArray } from '../php/values/array.ts';
import { HASHED, NO_TABLE } from '../php/values/table.ts';
import type { Counted } from '../php/values/value.ts';
import type { Count } from './facts.ts';
import { formatCount, plural } from './labels.ts';

export function sizeOf(value: Counted): Pick<Count, 'bytes' | 'elements' | 'capacity'> {
  const bytes = ownBytes(value);
  if (!(value instanceof PhpArray)) return { bytes };
  return { bytes, elements: value.size, capacity: value.layout === NO_TABLE ? 0 : value.capacity };
}

/** `216 bytes, a list with room for 8` */
export function describeSize(value: Counted): string {
  const { bytes, capacity } = sizeOf(value);
  const table = value instanceof PhpArray && value.layout === HASHED ? 'a hash table' : 'a packed list';
  return plural(bytes!, 'byte') + (capacity ? `, ${table} with room for ${formatCount(capacity)}` : '');
}
