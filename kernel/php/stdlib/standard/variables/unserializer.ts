// Builds values from serialized text (var_unserializer.re). Each goes straight into its place, so that what follows can
// refer to it.
import { newArray } from '../../../heap/elements.ts';
import { scoped } from '../../../heap/pool.ts';
import { release } from '../../../heap/release.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import type { PhpClass, PropertyInfo } from '../../../runtime/classes/class.ts';
import { warn, warnInFunction } from '../../../runtime/errors/diagnostics.ts';
import { guarded, phpError, throwIfPending } from '../../../runtime/errors/exceptions.ts';
import { checkInterrupt } from '../../../runtime/interrupts.ts';
import { writableProperties } from '../../../runtime/objects/dynamic-properties.ts';
import { createObject } from '../../../runtime/objects/objects.ts';
import { requireClass } from '../../../runtime/symbols/lookup.ts';
import { addTypeSource, admitRef, removeTypeSource } from '../../../runtime/symbols/references.ts';
import { coerceForProperty } from '../../../runtime/types/type-checks.ts';
import { EMPTY_ARRAY, PhpArray } from '../../../values/array.ts';
import { lowerCase } from '../../../values/bytes.ts';
import { normalizedKey } from '../../../values/keys.ts';
import { OBJECT_DESTRUCTED, PhpObject } from '../../../values/object.ts';
import { isInterned, newUnlessShort, unboxed } from '../../../values/strings.ts';
import { capacityFor, HASHED } from '../../../values/table.ts';
import { deref, isCounted, isInt, type Key, Ref, retain, type Slot, type Value } from '../../../values/value.ts';
import { INCOMPLETE_CLASS, ORIGINAL_NAME } from './incomplete-class.ts';
import { parseInteger, SerializedText } from './serialized-text.ts';
import {
  caseNamed,
  elementPlace,
  enumNamed,
  isValidClassName,
  loadClass,
  propertyPlace,
} from './unserialize-classes.ts';
import { isSamePlace, type Place, type UnserializeTable } from './unserialize-table.ts';

const BACK_REFERENCE = /[Rr]:(\d+);/y;
const ARRAY_START = /a:(\d+):\{/y;
const SIZE = /([+-]?\d*)/y;

/** Takes over the slot's count. Undefined is a failure. */
function fill({ slots, position }: Place, slot: Slot): boolean {
  if (slot !== undefined) slots[position] = slot;
  return slot !== undefined;
}

export class Unserializer extends SerializedText {
  readonly table: UnserializeTable;

  constructor(text: string, table: UnserializeTable) {
    super(text);
    this.table = table;
  }

  /** The next value, borrowed from the table until that is closed. Undefined if the text is malformed. */
  read(): Value | Ref | undefined {
    const place = this.table.hold(null);
    const succeeded = this.readInto(place);
    throwIfPending();
    return succeeded ? place.slots[place.position] : undefined;
  }

  /** Never throws: an exception is left pending. */
  readInto(place: Place): boolean {
    const { places } = this.table;
    const first = places.length;
    if (guarded(() => this.readValue(place))) return true;
    places.fill(null, first);
    return false;
  }

  private readValue(place: Place): boolean {
    const type = this.text[this.at];
    if (type !== 'R') this.table.places.push(place);
    switch (type) {
      case 'R':
      case 'r':
        return fill(place, retain(this.readBackReference(place, type === 'R')));
      case 'a':
        return this.readArray(place);
      case 'O':
      case 'C':
        return scoped(() => this.readObject(place));
      case 'E':
        return fill(place, retain(this.readEnumCase()));
      default: {
        const scalar = this.readScalar();
        return fill(place, isInterned(scalar) ? newUnlessShort(scalar) : scalar);
      }
    }
  }

  private readBackReference(place: Place, isReference: boolean): Slot {
    const target = this.table.places[Number(this.match(BACK_REFERENCE)) - 1] ?? null;
    if (target === null || isSamePlace(target, place)) return undefined;
    const slot = target.slots[target.position];
    if (!isReference) return deref(slot) instanceof PhpObject ? deref(slot) : undefined;
    if (slot === undefined || slot instanceof Ref) return slot;
    const ref = new Ref(slot);
    if (target.typed !== null && !this.table.unchecked.some((open) => isSamePlace(open, target))) {
      addTypeSource(ref, target.typed);
    }
    return (target.slots[target.position] = ref);
  }

  private readEnumCase(): Value | undefined {
    const start = this.at;
    const name = this.readCounted(';');
    if (name === undefined) return undefined;
    const end = this.at;
    this.at = start;
    const cls = enumNamed(name);
    if (cls === undefined) return undefined;
    this.at = end;
    return caseNamed(cls, name);
  }

  private readArray(place: Place): boolean {
    const size = Number(parseInteger(this.match(ARRAY_START) ?? '-1'));
    if (size < 0 || size > this.remaining) return false;
    const array = size === 0 ? retain(EMPTY_ARRAY) : new PhpArray([], HASHED, capacityFor(size));
    fill(place, array);
    return (size === 0 || this.readElements(array, size)) && this.accept('}');
  }

  private readElements(array: PhpArray, size: number): boolean {
    return this.readEntries(size, (key) => elementPlace(array, normalizedKey(key)));
  }

  private readKey(): Key | undefined {
    // These are refused where their openings end.
    if (this.match(ARRAY_START) !== undefined || this.match(BACK_REFERENCE) !== undefined) return undefined;
    const key = unboxed(this.readScalar());
    return typeof key === 'string' || isInt(key) ? key : undefined;
  }

  private readEntries(size: number, placeOf: (key: Key) => Place | undefined): boolean {
    const { limits } = this.table;
    checkInterrupt();
    if (limits.maxDepth > 0 && limits.depth >= limits.maxDepth) {
      warnInFunction(
        `Maximum depth of ${limits.maxDepth} exceeded. ` +
          'The depth limit can be changed using the max_depth unserialize() ' +
          'option or the unserialize_max_depth ini setting',
      );
      return false;
    }
    limits.depth++;
    try {
      for (let left = size; left > 0; left--) {
        const key = this.readKey();
        const place = key === undefined ? undefined : placeOf(key);
        if (place === undefined || !this.overwrite(place)) return false;
      }
      return true;
    } finally {
      limits.depth--;
    }
  }

  /** What was there stays alive, since later text may refer to its parts. */
  private overwrite(place: Place): boolean {
    const { typed, slots, position } = place;
    const old = slots[position];
    if (old instanceof Ref && typed !== null) removeTypeSource(old, typed);
    if (isCounted(old)) this.table.hold(old);
    slots[position] = null;
    return typed === null ? this.readValue(place) : this.readTyped(place, typed);
  }

  private readTyped(place: Place, property: PropertyInfo): boolean {
    const { slots, position } = place;
    this.table.unchecked.push(place);
    const succeeded = guarded(() => this.readValue(place)) ?? false;
    this.table.unchecked.pop();
    const slot = slots[position]!;
    const fits =
      !succeeded ||
      guarded(() => {
        if (slot instanceof Ref) admitRef(slot, property, true);
        else slots[position] = coerceForProperty(property, slot, true);
        return true;
      });
    if (!fits) {
      slots[position] = undefined;
      release(slot);
    } else if (slot instanceof Ref) {
      addTypeSource(slot, property);
    }
    throwIfPending();
    return succeeded;
  }

  private readObject(place: Place): boolean {
    const start = this.at;
    const name = this.readCounted(':');
    if (name === undefined) return false;
    const afterName = this.at;
    const hasBadStart = name[0] === '\0' || name[0] === '\\';
    if (hasBadStart || !isValidClassName(name)) {
      this.at = hasBadStart ? start + 2 : start;
      return false;
    }
    const found = this.table.limits.allowedClasses?.has(lowerCase(name)) === false ? null : loadClass(name);
    const cls = found ?? requireClass(INCOMPLETE_CLASS);
    if (!cls.serializable) throw phpError('Exception', `Unserialization of '${cls.name}' is not allowed`);
    const create = (): PhpObject => {
      const object = createObject(cls);
      fill(place, object);
      if (found === null) writableProperties(object).insert(ORIGINAL_NAME, name);
      return object;
    };
    if (this.text[start] === 'C') return this.readSerializable(cls, create);
    if (this.remaining > 0) return this.readProperties(cls, create);
    this.at = afterName - 2;
    warn('Bad unserialize data');
    return false;
  }

  private readSize(): number {
    return Number(parseInteger(this.match(SIZE)!));
  }

  private readSerializable(cls: PhpClass, create: () => PhpObject): boolean {
    const size = this.readSize();
    if (this.remaining < 2 || !this.accept(':') || !this.accept('{')) return false;
    if (size < 0 || this.remaining <= size) {
      warn(`Insufficient data for unserializing - ${size} required, ${this.remaining} present`);
      return false;
    }
    const data = this.text.slice(this.at, (this.at += size));
    if (!this.accept('}')) return false;
    if (!cls.isA('serializable')) warn(`Class ${cls.name} has no unserializer`);
    const object = create();
    if (cls.isA('serializable')) callMethod(object, 'unserialize', data);
    return true;
  }

  private readProperties(cls: PhpClass, create: () => PhpObject): boolean {
    const room = this.remaining + 2;
    const size = this.readSize();
    if (size < 0 || size > room || !this.accept(':') || !this.accept('{')) return false;
    const takesData = cls.methods.has('__unserialize');
    if (!takesData && cls.isA('serializable')) {
      warn(`Erroneous data format for unserializing '${cls.name}'`);
      return false;
    }
    const object = create();
    const data = takesData ? newArray() : undefined;
    const succeeded = guarded(() =>
      data ? this.readElements(data, size) : this.readEntries(size, (key) => propertyPlace(object, String(key))),
    );
    if (takesData || cls.methods.has('__wakeup')) {
      if (succeeded) this.table.callLater(object, data);
      else object.flags |= OBJECT_DESTRUCTED;
    }
    throwIfPending();
    return succeeded === true && this.accept('}');
  }
}
