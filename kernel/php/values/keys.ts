// Which array key a string stands for.
import { interned } from './bytes.ts';
import { INT_MAX, INT_MIN, normalizeInt } from './numbers.ts';
import { CountedString, isInterned } from './strings.ts';
import type { HeldKey, Key } from './value.ts';

const CANONICAL_INTEGER = /^(?:0|-?[1-9]\d{0,18})$/;

/** The key that a string stands for: `'7'` is the integer 7. */
export function stringKey(text: string): Key {
  const first = text.charCodeAt(0);
  return first <= 57 && (first >= 48 || first === 45) ? numericKey(text) : text;
}

/** An int or a string, as the key that it stands for. */
export function normalizedKey<Given extends HeldKey>(key: Given): Given | Key {
  if (isInterned(key)) return stringKey(key);
  if (!(key instanceof CountedString)) return key;
  const normalized = stringKey(key.text);
  return typeof normalized === 'string' ? key : normalized;
}

/** A function of its own, so that V8 does not inline this rare case wherever a key is used. */
function numericKey(text: string): Key {
  if (!CANONICAL_INTEGER.test(text)) return text;
  if (text.length < 16) return Number(text);
  const big = BigInt(text);
  return big > INT_MAX || big < INT_MIN ? text : normalizeInt(big);
}

/** Interns a key that is written in the source, so that compiled code finds it by address. */
export function literalKey(key: Key): Key {
  return typeof key === 'string' ? interned(key) : key;
}
