// Adding the items of an array literal that is built at run time.

import { pooled, releaseLater } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { normalizedKey } from '../../values/keys.ts';
import { PhpObject } from '../../values/object.ts';
import { reserveElements } from '../../values/pacing.ts';
import { isString } from '../../values/strings.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, forCopy, type HeldKey, isInt, Ref, retain, type Value } from '../../values/value.ts';
import type { Journal } from '../coroutines/journal.ts';
import { asRestOf } from '../coroutines/resumable.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { traverse } from '../objects/iteration.ts';
import { request } from '../request.ts';
import { cannotUnpackStringKey } from '../versions/leniency.ts';
import { toKey } from './conversions.ts';
import { isPassedOver, keysExhausted } from './dimensions.ts';

const SPREADS = ['ADD_ARRAY_UNPACK'];

function addSpread(array: PhpArray, key: HeldKey, slot: Value | Ref, source: 'array' | 'Traversable'): void {
  if (isString(key) && !request.profile.unpacksStringKeys) throw cannotUnpackStringKey(source);
  if (isString(key)) release(array.exchange(key, retain(slot)));
  else if (array.append(slot) >= 0) retain(slot);
  else throw keysExhausted();
}

function spreadTraversable(journal: Journal, array: PhpArray, source: PhpObject): void {
  traverse(journal, source, (iterator) => {
    const value = deref(iterator.current(journal));
    const key = iterator.key(journal);
    if (!isString(key) && !isInt(key)) {
      throw phpError('Error', 'Keys must be of type int|string during array unpacking');
    }
    addSpread(array, normalizedKey(key), value, 'Traversable');
    throwIfPending();
  });
}

/** `[...$source]` */
export function spreadInto(array: PhpArray, source: Value, isConstant: boolean): void {
  if (source instanceof PhpArray) {
    reserveElements(array.size + source.size);
    for (const [key, slot] of source.heldSlots()) addSpread(array, key, forCopy(slot), 'array');
    return;
  }
  if (isConstant) throw phpError('Error', 'Only arrays can be unpacked in constant expression');
  if (!(source instanceof PhpObject) || !source.cls.isA('traversable')) {
    throw phpError(
      source instanceof PhpObject ? 'TypeError' : 'Error',
      `Only arrays and Traversables can be unpacked, ${valueName(source)} given`,
    );
  }
  asRestOf(SPREADS, spreadTraversable, array, source);
}

/** For an array literal. Takes over the slot's count, also when it throws. */
export function addLiteralItem(array: PhpArray, offset: Value | undefined, slot: Value | Ref): void {
  try {
    if (isPassedOver(offset)) pooled(slot);
    else if (offset !== undefined) releaseLater(array.exchange(toKey(offset), slot));
    else if (array.append(slot) < 0) throw keysExhausted();
  } catch (error) {
    pooled(slot);
    throw error;
  }
}
