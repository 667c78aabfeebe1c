// Letting go of a value. Any release may run PHP code, but none throws: an exception from a destructor
// is left pending, as in Zend, and takes effect when the current instruction or built-in is done.
import { type Counted, Ref, type Slot } from '../values/value.ts';
import { bufferRoot } from './collector.ts';
import { destroy } from './destroy.ts';

/** Gives up one count. At zero the value is destroyed; otherwise it may now be in a garbage cycle (zval_ptr_dtor). */
export function release(slot: Slot): void {
  if (typeof slot !== 'object' || slot === null) return;
  if (--slot.rc === 0) destroy(slot);
  else if (slot.gc === 0) notePossibleRoot(slot as Counted);
}

/** Releases a temporary. Unlike `release`, it does not add a survivor to the root buffer (zval_ptr_dtor_nogc). */
export function releaseTemporary(slot: Slot): void {
  if (typeof slot === 'object' && slot !== null && --slot.rc === 0) destroy(slot);
}

export function releaseAll(slots: readonly Slot[]): void {
  for (const slot of slots) release(slot);
}

/** Adds the value, or what a reference holds, to the root buffer if it can be in a cycle (gc_check_possible_root). */
export function notePossibleRoot(value: Counted): void {
  const target = (value as Ref).typedBy === undefined ? value : (value as Ref).value;
  if (typeof target === 'object' && target !== null && target.gc === 0) bufferRoot(target as Counted);
}

/** The rest of `release`, for compiled code that has lowered the count itself. It may run a destructor. */
export function dropped(value: Counted): void {
  if (value.rc === 0) destroy(value);
  else notePossibleRoot(value);
}
