// One step of a path, taken by reading storage directly: no `__get`, hook or `offsetGet` runs.
import { PhpArray } from '../../php/values/array.ts';
import { encodeUtf8 } from '../../php/values/bytes.ts';
import { visitChildren, type Visitor } from '../../php/values/children.ts';
import { PhpObject } from '../../php/values/object.ts';
import type { Key, Ref, Slot, Value } from '../../php/values/value.ts';
import { type Hold, isTracked, visitWithKeys } from '../heap-index.ts';
import { className, isVacant, keyLabel, labelOf, oneLine, readable } from '../labels.ts';
import { generalSegmentOf, KEY_LIMIT, segmentOf } from '../segments.ts';
import { isCalled } from './classes.ts';
import type { Name } from './syntax.ts';

const PLAIN_NAME = /^[\w\u0080-\uffff]+$/;

export interface Move {
  /** Empty if the step leads nowhere from this value. */
  from(base: Value): (Value | Ref)[];
  /** Says why, for such a value. */
  failure(base: Value): string;
}

function listed(slot: Slot): (Value | Ref)[] {
  return slot === undefined ? [] : [slot];
}

function tidy(label: string): string {
  return label.replace(/^ → /, '').replace(/\s+\(/g, '(');
}

/** The values of the holds that go by a name. An ordinal counts the different ones, as segments.ts does. */
export function heldUnder(
  { text, ordinal }: Name,
  visitHolds: (visit: Visitor) => void,
  namesOf: (hold: Hold) => string[],
): (Value | Ref)[] {
  const wanted = tidy(text);
  const found = new Set<Value | Ref>();
  visitHolds((slot, kind, key, owner) => {
    if (slot === undefined || kind === 'element' || isVacant(slot, kind)) return;
    if (namesOf({ kind, key, owner }).some((name) => tidy(name) === wanted)) found.add(slot);
  });
  return ordinal === undefined ? [...found] : listed([...found].filter(isTracked)[ordinal - 1]);
}

/** What `->name` means: the object's own property, before a private one of an ancestor. */
export function storedProperty(object: PhpObject, name: string): Slot {
  const { cls, slots, dynamic } = object;
  const slot = cls.slotProperties.findLastIndex((property) => property.name === name);
  const undeclared = dynamic?.slot(name);
  return undeclared !== undefined || slot < 0 ? undeclared : slots[slot];
}

export function toProperty(name: string): Move {
  return {
    from: (base) => (base instanceof PhpObject ? listed(storedProperty(base, name)) : []),
    failure: (base) =>
      base instanceof PhpObject
        ? `${labelOf(base)} stores no ->${readable(name)}`
        : `${labelOf(base)} is not an object, so it has no ->${readable(name)}`,
  };
}

/** `->{Base::$name}` */
export function toPropertyOf(owner: string, name: string): Move {
  const slotIn = ({ cls }: PhpObject): number =>
    cls.slotProperties.findIndex(
      (each) => readable(each.name) === name && isCalled(className({ cls: each.owner }), owner),
    );
  return {
    from: (base) => (base instanceof PhpObject ? listed(base.slots[slotIn(base)]) : []),
    failure: (base) => `${labelOf(base)} stores no ${owner}::$${name}`,
  };
}

/** A property, or else what PHP code cannot name: `use ($job)`, `stored object`. */
export function toMember(name: Name): Move {
  const property = PLAIN_NAME.test(name.text) && name.ordinal === undefined ? toProperty(encodeUtf8(name.text)) : null;
  const namesOf = (hold: Hold): string[] => [segmentOf(hold), generalSegmentOf(hold)];
  return {
    from(base) {
      const found = property?.from(base) ?? [];
      if (found.length > 0 || !isTracked(base)) return found;
      return heldUnder(name, (visit) => visitWithKeys(base, visit), namesOf);
    },
    failure: (base) => property?.failure(base) ?? `${labelOf(base)} holds no ${oneLine(name.text)}`,
  };
}

/** ArrayObject and ArrayIterator keep an array; the other containers list their elements themselves. */
function elementsWhere(base: Value, isWanted: (kind: Hold['kind'], key: Key) => boolean): (Value | Ref)[] {
  const found: (Value | Ref)[] = [];
  const visit: Visitor = (slot, kind, key) => {
    if (kind === 'internal' && key === 'storage' && slot instanceof PhpArray) visitChildren(slot, visit);
    else if (slot !== undefined && isWanted(kind, key)) found.push(slot);
  };
  if (base instanceof PhpArray || base instanceof PhpObject) visitChildren(base, visit);
  return found;
}

function lacking(base: Value, key: string): string {
  if (base instanceof PhpArray) return `${labelOf(base)} has no key ${key}`;
  return base instanceof PhpObject
    ? `${labelOf(base)} stores nothing under ${key}`
    : `${labelOf(base)} is not an array`;
}

export function toEveryElement(): Move {
  return {
    from: (base) => elementsWhere(base, (kind) => kind === 'element' || kind === 'weakMapValue'),
    failure: (base) => `${labelOf(base)} has no elements`,
  };
}

/** A long key is printed with its end cut off, so it is looked for by how it was `written` too. */
export function toElement(wanted: Key, written: string): Move {
  const isCut = /…['"]$/.test(written);
  const fits = (key: Key): boolean =>
    key === wanted || (isCut && (keyLabel(key) === written || keyLabel(key, KEY_LIMIT) === written));
  return {
    from: (base) =>
      base instanceof PhpArray && !isCut
        ? listed(base.slot(wanted))
        : elementsWhere(base, (kind, key) => kind === 'element' && fits(key)),
    failure: (base) => lacking(base, keyLabel(wanted)),
  };
}

export function toWeakMapValue(object: PhpObject): Move {
  return {
    from: (base) => elementsWhere(base, (kind, key) => kind === 'weakMapValue' && key === object.handle),
    failure: (base) =>
      base instanceof PhpArray ? `${labelOf(object)} is not an array key` : lacking(base, labelOf(object)),
  };
}
