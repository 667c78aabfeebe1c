// References, and the property types that constrain them.
import { memory } from '../../heap/allocator.ts';
import { pooled, releaseLater } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, isCounted, Ref, REFERENCE_SIZE, retain, type Slot, type Value } from '../../values/value.ts';
import type { PropertyInfo } from '../classes/class.ts';
import { phpError } from '../errors/exceptions.ts';
import { callerIsStrict, isStrict } from '../frames/stack.ts';
import { identical } from '../operators/comparison.ts';
import { coerce, coerceForProperty, describeTypedProperty } from '../types/type-checks.ts';

export function addTypeSource(ref: Ref, property: PropertyInfo | null): void {
  if (property?.type) (ref.typedBy ??= []).push(property);
}

export function removeTypeSource(slot: Slot, property: PropertyInfo | null): void {
  if (!(slot instanceof Ref) || slot.typedBy === null || property === null) return;
  const index = slot.typedBy.indexOf(property);
  if (index >= 0) slot.typedBy.splice(index, 1);
  if (slot.typedBy.length === 0) slot.typedBy = null;
}

/** The value that may go into a typed reference. Every property must agree on it (zend_verify_ref_assignable_zval). */
function coerceForRef(ref: Ref, value: Value, strict: boolean): Value {
  let agreed: Value | undefined;
  for (const property of ref.typedBy ?? []) {
    const coerced = coerce(property.type!, value, strict, property.owner);
    const attempt = `Cannot assign ${valueName(value)} to reference held by property`;
    if (coerced === undefined) throw phpError('TypeError', `${attempt} ${describeTypedProperty(property)}`);
    if (agreed !== undefined && coerced !== agreed && !identical(coerced, agreed)) {
      const both = `${describeTypedProperty(ref.typedBy![0])} and property ${describeTypedProperty(property)}`;
      throw phpError('TypeError', `${attempt} ${both}, as this would result in an inconsistent type conversion`);
    }
    agreed = coerced;
  }
  return agreed === undefined ? value : agreed;
}

/** Checks that a typed property may be bound to this reference, converting its value if nothing else constrains it. */
export function admitRef(ref: Ref, property: PropertyInfo | null, strict = isStrict()): void {
  if (!property?.type) return;
  const { value } = ref;
  const coerced = coerceForProperty(property, value, strict);
  if (Object.is(coerced, value)) return;
  if (ref.typedBy !== null) {
    const holder = describeTypedProperty(ref.typedBy[0]);
    const held = `Reference with value of type ${valueName(value)} held by property ${holder}`;
    throw phpError('TypeError', `${held} is not compatible with property ${describeTypedProperty(property)}`);
  }
  ref.value = retain(coerced);
  releaseLater(value);
}

/** From a built-in. The value is borrowed. Unlike `=`, this lets go of the old value first (zval_ptr_safe_dtor). */
export function assignToRef(ref: Ref, value: Value): void {
  const checked = ref.typedBy === null ? value : coerceForRef(ref, value, callerIsStrict());
  retain(checked);
  for (let old = ref.value; isCounted(old) && old.rc === 1 && ref.typedBy === null; old = ref.value) {
    ref.value = null;
    release(old);
  }
  const old = ref.value;
  ref.value = checked;
  release(old);
}

/** Trades an owned reference for its owned value. */
export function unwrapRef(slot: Value | Ref): Value {
  if (!(slot instanceof Ref)) return slot;
  if (slot.rc > 1) {
    slot.rc--;
    return retain(slot.value);
  }
  memory.free(REFERENCE_SIZE);
  return slot.value;
}

/** What a variable's slot becomes when a reference to it is taken. */
export function asRef(slot: Slot): Ref {
  return slot instanceof Ref ? slot : new Ref(deref(slot) ?? null);
}

/**
 * Converts a value for a typed reference. Zend copies the value and then releases a temporary, where it would otherwise
 * move it, so the value becomes a possible root.
 */
export function coerceAssigned(ref: Ref, value: Value, strict: boolean, isTemporary: boolean): Value {
  const checked = coerceForRef(ref, value, strict);
  if (isTemporary) release(retain(checked));
  return checked;
}

/** For compiled code: trades an owned value for the one to store. */
export function coerceOwned(ref: Ref, value: Value, alwaysStrict: boolean, isTemporary: boolean): Value {
  pooled(value);
  return retain(coerceAssigned(ref, value, alwaysStrict || isStrict(), isTemporary));
}
