import { listOf, newArray, push, put } from '../../../heap/elements.ts';
import { keep, pooled } from '../../../heap/pool.ts';
import { release } from '../../../heap/release.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { checkInterrupt } from '../../../runtime/interrupts.ts';
import { toArray } from '../../../runtime/operators/conversions.ts';
import { EMPTY_ARRAY, PhpArray } from '../../../values/array.ts';
import { PhpObject } from '../../../values/object.ts';
import { reserveElements } from '../../../values/pacing.ts';
import { isString } from '../../../values/strings.ts';
import { HASHED, PACKED } from '../../../values/table.ts';
import { deref, forCopy, type HeldKey, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { copyInto, copyRun, eachSlot, isDense, isPackedList, pushOrThrow } from './copying.ts';

/** Of two arrays, the one that the other adds nothing to, if merging would leave it as it is. */
function soleContributor(arrays: PhpArray[]): PhpArray | null {
  if (arrays.length === 0) return EMPTY_ARRAY;
  if (arrays.length !== 2 || (arrays[0].size > 0 && arrays[1].size > 0)) return null;
  const only = arrays[0].size === 0 ? arrays[1] : arrays[0];
  if (only.layout === PACKED) return isDense(only) ? only : null;
  return only.values.every((slot, at) => slot === undefined || typeof only.keyAt(at) === 'string') ? only : null;
}

function arrayForMerging(arrays: PhpArray[]): PhpArray {
  const total = arrays.reduce((sum, { size }) => sum + size, 0);
  return newArray(total, arrays[0].layout === PACKED ? PACKED : HASHED);
}

builtin('array_merge(array ...$arrays): array', (...arrays) => {
  const only = soleContributor(arrays);
  if (only !== null) return only;
  // A list that only the call holds is added to in place.
  const reusesFirst = arrays[0].rc === 1 && isPackedList(arrays[0]);
  const result = reusesFirst ? arrays[0] : arrayForMerging(arrays);
  for (const array of reusesFirst ? arrays.slice(1) : arrays) {
    reserveElements(result.size + (array.keys === null ? array.size : 0));
    if (isDense(array) && isDense(result)) copyRun(result, array);
    else {
      eachSlot(array, (slot, key) => (isString(key) ? put(result, key, forCopy(slot)) : push(result, forCopy(slot))));
    }
  }
  return result;
});

builtin('array_merge_recursive(array ...$arrays): array', (...arrays) => {
  const only = soleContributor(arrays);
  if (only !== null) return only;
  const result = arrayForMerging(arrays);
  for (const array of arrays) {
    reserveElements(result.size + (array.keys === null ? array.size : 0));
    mergeRecursively(result, array, new Set());
  }
  return result;
});

/** `path` has the arrays that are being merged into, as they were before their separation. */
function mergeRecursively(target: PhpArray, source: PhpArray, path: Set<Value>): void {
  eachSlot(source, (slot, key) => {
    if (!isString(key)) return pushOrThrow(target, forCopy(slot));
    const existing = target.slot(key);
    if (existing === undefined) return copyInto(target, key, slot);
    const original = deref(existing);
    checkInterrupt();
    if (path.has(original)) throw recursionError();
    const addition = keep(deref(slot));
    const merged = separateElement(target, key, original === null ? listOf([null]) : original);
    if (!(addition instanceof PhpArray || addition instanceof PhpObject)) return pushOrThrow(merged, addition);
    if (original instanceof PhpArray) path.add(original);
    mergeRecursively(merged, toArray(addition), path);
    path.delete(original);
  });
}

builtin('array_replace(array $array, array ...$replacements): array', (array, ...replacements) => {
  const result = array.rc === 1 ? array : pooled(array.copy());
  for (const replacement of replacements) eachSlot(replacement, (slot, key) => put(result, key, forCopy(slot)));
  return result;
});

builtin('array_replace_recursive(array $array, array ...$replacements): array', (array, ...replacements) => {
  const result = array.rc === 1 ? array : pooled(array.copy());
  for (const replacement of replacements) replaceRecursively(result, replacement, new Set());
  return result;
});

function replaceRecursively(target: PhpArray, source: PhpArray, path: Set<PhpArray>): void {
  eachSlot(source, (slot, key) => {
    const replacement = deref(slot);
    const original = target.get(key);
    if (!(replacement instanceof PhpArray && original instanceof PhpArray)) return put(target, key, forCopy(slot));
    checkInterrupt();
    if (path.has(replacement)) throw recursionError();
    path.add(replacement);
    replaceRecursively(separateElement(target, key, original), replacement, path);
    path.delete(replacement);
  });
}

/** Replaces an element, a reference too, with an array of its own made from `value`. */
function separateElement(array: PhpArray, key: HeldKey, value: Value): PhpArray {
  if (value instanceof PhpArray && value.rc === 1 && array.slot(key) === value) return value;
  const own = toArray(value).copy();
  release(array.exchange(key, own));
  return own;
}

function recursionError(): unknown {
  return phpError('Error', 'Recursion detected');
}
