// One view of an array's elements and an object's properties, for the built-ins that take either.
import { refAt } from '../../../heap/elements.ts';
import type { PropertyInfo } from '../../../runtime/classes/class.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { writableProperties } from '../../../runtime/objects/dynamic-properties.ts';
import { initializeLazily } from '../../../runtime/objects/lazy-initialization.ts';
import { Place } from '../../../runtime/operators/place.ts';
import { addTypeSource, removeTypeSource } from '../../../runtime/symbols/references.ts';
import { ArrayCursor, PhpArray } from '../../../values/array.ts';
import type { PhpObject } from '../../../values/object.ts';
import { unboxed } from '../../../values/strings.ts';
import { type HeldKey, type Key, Ref, type Slot, type Value } from '../../../values/value.ts';

/** An object's declared slots come first, then its undeclared properties. Its keys are mangled names. */
export class Table {
  readonly owner: PhpArray | PhpObject;

  constructor(owner: PhpArray | PhpObject) {
    this.owner = owner instanceof PhpArray ? owner : initializeLazily(owner);
    if (!(this.owner instanceof PhpArray)) writableProperties(this.owner);
  }

  /** The part that can grow. */
  get array(): PhpArray | null {
    return this.owner instanceof PhpArray ? this.owner : this.owner.dynamic;
  }

  /** The position at which `array` starts. */
  get offset(): number {
    return this.owner instanceof PhpArray ? 0 : this.owner.slots.length;
  }

  get end(): number {
    return this.offset + (this.array?.values.length ?? 0);
  }

  propertyAt(position: number): PropertyInfo | null {
    return position < this.offset ? (this.owner as PhpObject).cls.listedProperties[position] : null;
  }

  slotAt(position: number): Slot {
    return position < this.offset
      ? (this.owner as PhpObject).slots[this.propertyAt(position)!.slot]
      : this.array?.values[position - this.offset];
  }

  keyAt(position: number): Key {
    return this.propertyAt(position)?.mangledName ?? this.array!.keyAt(position - this.offset);
  }

  heldKeyAt(position: number): HeldKey {
    return this.propertyAt(position)?.mangledName ?? this.array!.heldKeyAt(position - this.offset);
  }

  /** The first element's position from here on, or `end`. */
  skipHoles(position: number): number {
    if (this.owner instanceof PhpArray) return this.owner.skipHoles(position);
    const { end } = this;
    while (position < end && this.slotAt(position) === undefined) position++;
    return position;
  }

  /** The key's position, or −1. A declared property is found even while it is unset. */
  find(key: HeldKey): number {
    const { owner } = this;
    if (owner instanceof PhpArray) return owner.find(key);
    const declared = owner.cls.listedProperties.findIndex((property) => property.mangledName === unboxed(key));
    if (declared >= 0) return declared;
    const position = owner.dynamic?.find(key) ?? -1;
    return position < 0 ? -1 : position + this.offset;
  }

  /** Stores with no regard for types or visibility, taking over the slot's count. Hands back what it replaced. */
  exchange(key: HeldKey, slot: Value | Ref): Slot {
    const { owner } = this;
    if (owner instanceof PhpArray) return owner.exchange(key, slot);
    const position = this.find(key);
    if (position < 0 || position >= this.offset) return writableProperties(owner).exchange(key, slot);
    const old = this.takeAt(position);
    owner.slots[this.propertyAt(position)!.slot] = slot;
    return old;
  }

  takeAt(position: number): Slot {
    const property = this.propertyAt(position);
    if (property === null) return this.array!.takeAt(position - this.offset);
    const { slots } = this.owner as PhpObject;
    const old = slots[property.slot];
    slots[property.slot] = undefined;
    removeTypeSource(old, property);
    return old;
  }

  placeAt(position: number): Place {
    const property = this.propertyAt(position);
    return property === null
      ? new Place(this.array!.values, position - this.offset)
      : new Place((this.owner as PhpObject).slots, property.slot, property);
  }

  /** Turns an element into a reference, unless it is one, and returns that, borrowed. */
  refAt(position: number): Ref {
    const property = this.propertyAt(position);
    if (property === null) return refAt(this.array!, position - this.offset);
    const { slots } = this.owner as PhpObject;
    const slot = slots[property.slot];
    if (slot instanceof Ref) return slot;
    if (property.isReadonly) {
      throw phpError(
        'Error',
        `Cannot acquire reference to readonly property ${property.owner.displayName}::$${property.name}`,
      );
    }
    const ref = new Ref(slot ?? null);
    addTypeSource(ref, property);
    return (slots[property.slot] = ref);
  }
}

/** A position in a table that stays with its element while the table changes. */
export class TableCursor {
  private declaredPosition = 0;
  private cursor: ArrayCursor | null = null;
  /**
   * Whether it stays where it is when another array takes the place of its own. If not, it goes to that array's
   * pointer.
   */
  private readonly keepsPosition: boolean;

  constructor({ keepsPosition }: { keepsPosition: boolean }) {
    this.keepsPosition = keepsPosition;
  }

  positionIn(table: Table): number {
    const { array } = table;
    if (this.cursor === null) return this.declaredPosition;
    const { position } = this.cursor;
    if (array !== null) this.cursor.follow(array);
    if (this.keepsPosition) this.cursor.position = position;
    return table.offset + this.cursor.position;
  }

  moveTo(table: Table, position: number): void {
    const { array, offset } = table;
    if (array === null || position < offset) {
      this.close();
      this.declaredPosition = position;
    } else {
      (this.cursor ??= new ArrayCursor(array, 0)).follow(array);
      this.cursor.position = position - offset;
    }
  }

  close(): void {
    this.cursor?.close();
    this.cursor = null;
    this.declaredPosition = 0;
  }
}
