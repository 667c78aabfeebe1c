// Letting go of a value. Any release may run PHP code, but none throws: an exception from a destructor
// is left pending, as in Zend, and takes effect when the current instruction or built-in is done.
import type { Counted, Ref, Slot } from '../values/value.ts';
import { bufferRoot } from './collector.ts';
import { destroy } from './destroy.ts';

/** zval_ptr_dtor */
export function release(slot: Slot): void {
  if (typeof slot !== 'object' || slot === null) return;
  if (--slot.rc === 0) destroy(slot);
  else if (slot.gc === 0) notePossibleRoot(slot as Counted);
}

/** zval_ptr_dtor_nogc: how temporaries go. What survives is not suspected of being in a garbage cycle. */
export function releaseTemporary(slot: Slot): void {
  if (typeof slot === 'object' && slot !== null && --slot.rc === 0) destroy(slot);
}

export function releaseAll(slots: readonly Slot[]): void {
  for (const slot of slots) release(slot);
}

/** gc_check_possible_root */
export function notePossibleRoot(value: Counted): void {
  const target = (value as Ref).typedBy === undefined ? value : (value as Ref).value;
  if (typeof target === 'object' && target !== null && target.gc === 0) bufferRoot(target as Counted);
}
