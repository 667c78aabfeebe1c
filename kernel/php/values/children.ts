// The one place that lists what a value holds. Freeing, the collector, the audit and the magics all use it.
import { request } from '../runtime/request.ts';
import { PhpArray } from './array.ts';
import { type Native, OBJECT_SHARES_TABLE, PhpObject } from './object.ts';
import { Resource } from './resource.ts';
import { type Counted, type Key, Ref, type Slot } from './value.ts';

/** How a slot is held. The key that goes with each kind is given beside it. */
export type EdgeKind =
  | 'element' // the array key
  | 'property' // its name
  | 'key' // its text: an array key or a property's name that is a counted string
  | 'referent' // none: the value inside a `&` reference
  | 'global' // the variable's name
  | 'local' // the variable's name, in a live or suspended frame
  | 'argument' // its position, or name
  | 'temporary' // what it is for, such as 'foreach'
  | 'this' // none
  | 'use' // the name of a variable that a closure captured
  | 'staticVariable' // its name; at the root, `function()::$name`
  | 'staticProperty' // `Class::$name`
  | 'constant' // `NAME` or `Class::NAME`
  | 'literal' // none: an array that compiled code holds
  | 'weakMapValue' // the handle of its key
  | 'internal'; // a phrase in PHP's terms, such as 'error handler' or 'stored object'

/** Called for each slot, counted or not. `owner` names the frame's function, for what a frame holds. */
export type Visitor = (slot: Slot, kind: EdgeKind, key: Key, owner?: string) => void;

// These two are for the hottest loops, where a failing `instanceof` would take several times as long.
export function isObject(value: Counted): value is PhpObject {
  return (value as PhpObject).cls !== undefined;
}

export function isArray(value: Counted): value is PhpArray {
  return (value as PhpArray).values !== undefined;
}

/** Whether its declared properties are all that it holds, so that a loop over `slots` can stand in for the visitor. */
export function isPlainObject(object: PhpObject): boolean {
  return (
    object.native === null && object.extras === null && object.dynamic === null && object.cls.storageOrder === null
  );
}

/** The label of the edge from an object to a table that it shares. */
export const PROPERTY_TABLE = 'property table';

/** A table that could be shared, but that at most compiled code holds too. It is shown as part of the object. */
export function soleTableOf({ flags, dynamic }: PhpObject): PhpArray | null {
  return flags & OBJECT_SHARES_TABLE && dynamic!.rc === (request.literals.has(dynamic!) ? 2 : 1) ? dynamic : null;
}

function visitObject(object: PhpObject, visit: Visitor, holdsTableAsArray: boolean, isForCollector = false): void {
  // Once an object has a table of properties, the collector goes by that.
  if (isForCollector && object.dynamic !== null && object.cls.listedProperties !== object.cls.slotProperties) {
    for (const { slot, name } of object.cls.listedProperties) visit(object.slots[slot], 'property', name);
  } else visitDeclaredProperties(object, visit);
  if (holdsTableAsArray) visit(object.dynamic, 'internal', PROPERTY_TABLE);
  else if (object.dynamic !== null) visitElements(object.dynamic, 'property', visit);
  if (isForCollector && object.native?.visitForCollector) object.native.visitForCollector(visit);
  else object.native?.visit?.(visit);
  object.extras?.lazy?.visit(visit);
}

/** Like `visitChildren`, for a walk that changes counts: a table that was once shared stays a value of its own. */
export function visitCountedChildren(value: Counted, visit: Visitor, isForCollector = false): void {
  if (value instanceof PhpObject) visitObject(value, visit, (value.flags & OBJECT_SHARES_TABLE) !== 0, isForCollector);
  else visitChildren(value, visit);
}

export function visitChildren(value: Counted, visit: Visitor): void {
  if (value instanceof PhpObject) {
    visitObject(value, visit, (value.flags & OBJECT_SHARES_TABLE) !== 0 && soleTableOf(value) === null);
  } else if (value instanceof PhpArray) {
    visitElements(value, 'element', visit);
  } else if (value instanceof Ref) {
    visit(value.value, 'referent', '');
  } else if (value instanceof Resource) {
    value.state?.visit?.(visit);
  }
}

/** What a value holds besides its children. It is listed apart because only counts concern it, and no lifetime. */
export function visitCountedKeys(value: Counted, visit: Visitor): void {
  if (value instanceof PhpObject) value.extras?.guardNames?.forEach((name, text) => visit(name, 'key', text));
  const ownsTable = value instanceof PhpObject && !(value.flags & OBJECT_SHARES_TABLE);
  const table = ownsTable ? value.dynamic : value instanceof PhpArray ? value : null;
  if (table === null || table.countedKeys === null) return;
  for (const key of table.countedKeys) if (key !== undefined) visit(key, 'key', key.text);
}

/** Visits what an object holds in the order of release: undeclared properties first (zend_object_std_dtor). */
export function visitInReleaseOrder(object: PhpObject, visit: Visitor, recycle: (handle: number) => void): void {
  const { native } = object;
  if (native?.goesFirst) visitNativeInReleaseOrder(native, visit, recycle);
  object.extras?.lazy?.visit(visit);
  if (object.dynamic !== null) visitElements(object.dynamic, 'property', visit);
  visitDeclaredProperties(object, visit);
  if (native !== null && !native.goesFirst) visitNativeInReleaseOrder(native, visit, recycle);
}

function visitNativeInReleaseOrder(native: Native, visit: Visitor, recycle: (handle: number) => void): void {
  if (native.visitInReleaseOrder) native.visitInReleaseOrder(visit, recycle);
  else native.visit?.(visit);
}

function visitDeclaredProperties({ slots, cls }: PhpObject, visit: Visitor): void {
  for (let position = 0; position < slots.length; position++) {
    const slot = cls.storageOrder?.[position] ?? position;
    visit(slots[slot], 'property', cls.slotProperties[slot].name);
  }
}

export function visitElements({ values, keys }: PhpArray, kind: EdgeKind, visit: Visitor): void {
  for (let position = 0; position < values.length; position++) {
    const slot = values[position];
    if (slot !== undefined) visit(slot, kind, keys === null ? position : keys[position]);
  }
}
