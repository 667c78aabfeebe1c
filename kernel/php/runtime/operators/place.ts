// A Place is a variable, element or property that is about to be written. Arguments and results here are borrowed.
import { separate } from '../../heap/elements.ts';
import { keep, pooled, releaseEarly, releaseLater, TemporaryBox } from '../../heap/pool.ts';
import { release, releaseTemporary } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { CountedString, isString, simpleText, textOf } from '../../values/strings.ts';
import { deref, float, isFloat, isInt, isNumber, Ref, retain, type Slot, type Value } from '../../values/value.ts';
import type { PropertyInfo } from '../classes/class.ts';
import { notice } from '../errors/diagnostics.ts';
import { guarded, PENDING, phpError, throwIfPending } from '../errors/exceptions.ts';
import { isStrict } from '../frames/stack.ts';
import { checkAllocation } from '../memory-limit.ts';
import { request } from '../request.ts';
import { addTypeSource, admitRef, coerceAssigned, removeTypeSource } from '../symbols/references.ts';
import { coerceForProperty, describeTypedProperty } from '../types/type-checks.ts';
import { TYPE_BOOL, TYPE_FLOAT, TYPE_INT, TYPE_NULL, TYPE_STRING } from '../types/type.ts';
import { add, type Operation, uniteInto } from './arithmetic.ts';
import { appendSimple, concat } from './concatenation.ts';
import { toPhpString, toStr } from './conversions.ts';
import { stepped } from './increment.ts';

export class Place {
  private readonly holder: Record<string | number, Slot>;
  private readonly key: string | number;
  /** The typed property that this is, if it is one. */
  readonly property: PropertyInfo | null;
  /** It holds what an accessor returned, so binding it to a reference would change nothing. */
  isTemporary = false;
  /** PHP 7 has warned that there is no such place, and skips the rest of the chain in silence. */
  hasFailed = false;

  constructor(holder: object, key: string | number, property: PropertyInfo | null = null) {
    this.holder = holder as Place['holder'];
    this.key = key;
    this.property = property?.type ? property : null;
  }

  get slot(): Slot {
    return this.holder[this.key];
  }

  set slot(slot: Slot) {
    this.holder[this.key] = slot;
  }

  get value(): Value | undefined {
    return deref(this.slot);
  }

  /** Names the first typed property that constrains this place and does not allow the type. Null if there is none. */
  describeRefusalOf(mask: number): string | null {
    const { slot, property } = this;
    const constraints = slot instanceof Ref ? slot.typedBy : property && [property];
    const refusing = constraints?.find(({ type }) => !(type!.mask & mask));
    if (refusing === undefined) return null;
    return `${slot instanceof Ref ? 'a reference held by ' : ''}property ${describeTypedProperty(refusing)}`;
  }

  /** Replaces the value, through a reference if there is one, with no check and no change of counts. */
  overwrite(value: Value): void {
    const { slot } = this;
    if (slot instanceof Ref) slot.value = value;
    else this.slot = value;
  }
}

/** A place that lasts as long as the current instruction. */
export function temporaryPlace(content: Value | Ref): Place {
  const place =
    content instanceof Ref ? new Place([keep(content)], 0) : new Place([pooled(new TemporaryBox(retain(content)))], 0);
  place.isTemporary = true;
  return place;
}

/**
 * Converts a value to a property's type. Zend checks a copy and releases that, so a value that is refused becomes a
 * possible root.
 */
export function coerceCopy(property: PropertyInfo, value: Value): Value {
  try {
    return coerceForProperty(property, value, isStrict());
  } catch (error) {
    release(retain(value));
    throw error;
  }
}

/**
 * Returns what was stored, which a type may have converted. `isTemporary` says whether Zend would have the value in a
 * temporary, as it always does for a property.
 */
export function assignToPlace(place: Place, value: Value, isTemporary = place.property !== null): Value {
  let checked = place.property === null ? value : coerceCopy(place.property, value);
  const { slot } = place;
  if (slot instanceof Ref && slot.typedBy !== null) checked = coerceAssigned(slot, checked, isStrict(), isTemporary);
  const old = place.value;
  place.overwrite(retain(checked));
  releaseLater(old);
  return checked;
}

/** Zend checks a variable against the property's type before it makes a reference of it. Gives the place. */
export function admitVariable(place: Place, variable: Place): Place {
  const { slot = null } = variable;
  if (place.property?.type && !(slot instanceof Ref)) {
    const coerced = coerceForProperty(place.property, slot, isStrict());
    variable.slot = retain(coerced);
    if (coerced === slot) releaseTemporary(slot);
    else releaseLater(slot);
  }
  return place;
}

/** Makes the slot a reference, unless it is one. */
export function refOfPlace(place: Place): Ref {
  const { slot, property } = place;
  if (slot instanceof Ref) return slot;
  if (slot === undefined && property !== null && !(property.type!.mask & TYPE_NULL)) {
    const name = `property ${property.owner.displayName}::$${property.name}`;
    throw phpError('Error', `Cannot access uninitialized non-nullable ${name} by reference`);
  }
  const ref = new Ref(slot ?? null);
  addTypeSource(ref, property);
  return (place.slot = ref);
}

export function bindPlace(place: Place, ref: Ref): Value {
  // PHP 7 only warns of a target in a scalar, and binds nothing.
  if (place.isTemporary) return null;
  admitRef(ref, place.property);
  const old = place.slot;
  removeTypeSource(old, place.property);
  addTypeSource(ref, place.property);
  place.slot = retain(ref);
  releaseLater(old);
  return ref.value;
}

/** For `=&` from a function that returned no reference. */
export function assignInsteadOfBinding(place: Place, value: Value): Value {
  notice('Only variables should be assigned by reference');
  throwIfPending();
  return assignToPlace(place, value);
}

/** A compound assignment, or with a `step`, an increment or decrement. */
export interface Update {
  operation: Operation;
  step: 0 | 1 | -1;
  givesOld: boolean;
}

export function stepUpdate(step: 1 | -1, givesOld: boolean): Update {
  return { operation: (value) => stepped(value, step), step, givesOld };
}

function refuseOverflow(place: Place, step: number): void {
  const subject = place.describeRefusalOf(TYPE_FLOAT);
  if (subject === null) return;
  throw phpError(
    'TypeError',
    `Cannot ${step > 0 ? 'increment' : 'decrement'} ${subject} past its ${step > 0 ? 'maximal' : 'minimal'} value`,
  );
}

const EMPTY_VALUES = [
  [TYPE_INT, 0],
  [TYPE_FLOAT, float(0)],
  [TYPE_STRING, ''],
  [TYPE_BOOL, false],
] as const;

/** If the operation throws, Zend still assigns its missing result, which a typed reference converts or refuses. */
function operateForReference(ref: Ref, operation: Operation, operand: Value): Value {
  const result = guarded(() => operation(ref.value, operand));
  if (result !== undefined) return result;
  const property = ref.typedBy?.[0];
  if (property === undefined) throw PENDING;
  const empty = isStrict() ? undefined : EMPTY_VALUES.find(([mask]) => (property.type!.mask & mask) === mask);
  if (empty === undefined) {
    throw phpError('TypeError', `Cannot assign null to reference held by property ${describeTypedProperty(property)}`);
  }
  assignToPlace(new Place([ref], 0), empty[1]);
  throw PENDING;
}

export function updatePlace(place: Place, { operation, step, givesOld }: Update, operand: Value): Value {
  const old = place.value ?? null;
  const isTyped = place.slot instanceof Ref ? place.slot.typedBy !== null : place.property !== null;
  if (operation === add && !isTyped && old instanceof PhpArray && operand instanceof PhpArray) {
    const united = old === operand ? old : separate(old);
    // Stored first, as an interrupt may cut the union short.
    place.overwrite(united);
    return old === operand ? united : uniteInto(united, operand);
  }
  if (operation === concat && isString(old) && (isString(operand) || isNumber(operand)) && !Number.isNaN(operand)) {
    const more = simpleText(operand) === undefined ? pooled(toPhpString(operand)) : operand;
    checkAllocation(textOf(old).length + toStr(more).length);
    const appended = appendSimple(old, more, null)!;
    place.overwrite(appended);
    return appended;
  }
  // An error handler may let go of the value that is to be given.
  if (givesOld && old instanceof CountedString) keep(old);
  const { slot } = place;
  const mayStoreFailure = step === 0 && isTyped && slot instanceof Ref && request.profile.misuseThrows;
  const value = pooled(mayStoreFailure ? operateForReference(slot, operation, operand) : operation(old, operand));
  if (step !== 0 && isInt(old) && isFloat(value)) refuseOverflow(place, step);
  const isShared = place.slot instanceof Ref;
  const stored = assignToPlace(isShared ? new Place([place.slot], 0) : place, value);
  return givesOld ? old : stored;
}

/** The same, on something that can only be read and written as a whole. */
export function updateThrough(
  old: Value,
  write: (value: Value) => void,
  { operation, step, givesOld }: Update,
  operand: Value,
): Value {
  // Zend writes even after a `++` or `--` that threw, so an error from the write is the one that is seen.
  const value = step === 0 ? pooled(operation(old, operand)) : (guarded(() => pooled(operation(old, operand))) ?? old);
  write(value);
  return givesOld ? old : value;
}

/**
 * For a link of a chain that an object has to be asked for. What the earlier links gave is then of no more use, and
 * Zend frees it at once.
 */
export function overloadedPlace<Fetched extends Value | Ref | undefined>(
  fetch: () => Fetched,
): Place | Extract<Fetched, undefined> {
  const earlier = request.frame.pool?.length ?? 0;
  const fetched = fetch();
  if (fetched === undefined) return fetched as Extract<Fetched, undefined>;
  const place = temporaryPlace(fetched);
  releaseEarly(0, earlier);
  return place;
}
