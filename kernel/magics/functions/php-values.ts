// What the `Dtor\` functions give to PHP code.
import { arrayOf, listOf, madeString } from '../../php/heap/elements.ts';
import { phpError } from '../../php/runtime/errors/exceptions.ts';
import type { PhpArray } from '../../php/values/array.ts';
import { encodeUtf8 } from '../../php/values/bytes.ts';
import type { Value } from '../../php/values/value.ts';

function toPhp(json: unknown): Value {
  if (typeof json === 'string') return madeString(encodeUtf8(json));
  return typeof json === 'object' && json !== null ? factsAsPhp(json) : (json as Value);
}

/** As `json_decode($facts, true)` would give them. Their numbers have to be whole. The array is pooled. */
export function factsAsPhp(facts: object): PhpArray {
  if (Array.isArray(facts)) return listOf(facts.map(toPhp));
  const fields = Object.entries(facts).filter(([, field]) => field !== undefined);
  return arrayOf(fields.map(([name, field]) => [name, toPhp(field)]));
}

/** To be thrown. */
export function assertionError(message: string): Error {
  return phpError('AssertionError', encodeUtf8(message));
}
