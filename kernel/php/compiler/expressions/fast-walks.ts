// The common cases of walking a chain, for optimized code. Each is a condition that leaves what it has found in a
// register: a container in `subject`, and the place of an element or a property in `table` and `position`.
import type { PropertySite } from '../../runtime/objects/property-access.ts';
import { KeySite } from '../../runtime/operators/fast-elements.ts';
import { stringKey } from '../../values/keys.ts';
import { located } from '../code/control.ts';
import { type Definition, type Js, js, lvalue, type Part, type Target } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { constantOf, type Operand, peek } from '../code/operands.ts';
import { POSITION, SUBJECT, TABLE } from '../code/registers.ts';
import { all, any, assign, type Condition, setting } from '../code/syntax.ts';
import { apart, hasFields, isArray, isCurrent, isLikelyArray, isLikelyObject, isSet } from '../code/value-tests.ts';
import type { Optimizer } from '../tiers/optimizer.ts';
import type { Chain, Root } from './chains.ts';
import { knownClass } from './classes.ts';
import { parentOf } from './places.ts';

/** The class and slot that a property has always had here, or else where the inline cache keeps them. */
export function cachedSlot(
  optimizer: Optimizer,
  site: Definition<PropertySite>,
): { cls: Js; slot: Part; known: PropertySite | null } {
  const known = optimizer.monomorphic(site);
  if (known === null || known.cls === null) return { cls: js`${site}.cls`, slot: js`${site}.slot`, known: null };
  known.dependent = optimizer.feedback;
  return { cls: optimizer.share(known.cls), slot: known.slot, known };
}

/** While `test` holds, `cell` is that of the static property, and `mask` has the types that it takes with no check. */
interface CachedStatic {
  test: Condition;
  cell: Js;
  mask: Part;
}

export function cachedStatic(
  optimizer: Optimizer,
  { cls, name, site }: Root & { kind: 'static' },
): CachedStatic | null {
  if (typeof constantOf(name) !== 'string') return null;
  const known = optimizer.resolved(site);
  if (known !== null && known.cls === knownClass(cls, optimizer)) {
    return { test: true, cell: optimizer.share(known.cell), mask: known.mask };
  }
  return {
    test: all(js`${site}.cls === ${peek(cls)}`, isCurrent(site)),
    cell: js`${site}.cell`,
    mask: js`${site}.mask`,
  };
}

/** It leaves the operand in `subject`. */
export function hasClass(optimizer: Optimizer, operand: Operand, cls: Js): Js {
  if (optimizer.typeOf(operand) === 'object') return js`(subject = ${peek(operand)}).cls === ${cls}`;
  return js`${hasFields(SUBJECT, peek(operand))} && ${apart(SUBJECT)}.cls === ${cls}`;
}

/** An expression that sets `position` to that of a constant string key in the array `subject`, or to −1. */
export function positionOfKey(optimizer: Optimizer, offset: Operand): Js | null {
  const key = constantOf(offset);
  if (typeof key !== 'string' || stringKey(key) !== key) return null;
  const [site, text] = [optimizer.share(new KeySite()), peek(offset)];
  const isAsLastTime = all(
    js`(table = subject.keys) !== null && (position = ${site}.position) < table.length`,
    js`table[position] === ${text} && subject.values[position] !== undefined`,
  );
  return js`(${isAsLastTime} ? position : position = ${site}.find(subject, ${text}))`;
}

/** Whether `subject` is a list and the offset a number. It leaves the offset in `position` either way. */
export function isListIndex(offset: Operand): Js {
  return js`typeof (position = ${peek(offset)}) === 'number' && subject.keys === null`;
}

/** If `test` holds, `slot` is the end of the walk. */
export interface FastPlace {
  test: Condition;
  slot: Target;
}

const IN_TABLE = lvalue`table[position]`;

/** It leaves the array at the end of the chain in `subject`, unshared. */
export function fastArray(optimizer: Optimizer, chain: Chain): Condition {
  const place = fastPlace(optimizer, chain);
  if (place === null) return false;
  const isOwn = js`${isLikelyArray(SUBJECT, place.slot)} && subject.rc === 1`;
  const separated = assign(SUBJECT, rt.deref(assign(place.slot, located(rt.unshared(SUBJECT)))));
  return all(place.test, any(isOwn, isArray(separated)));
}

/** It leaves the object at the end of the chain in `subject`. */
export function fastObject(optimizer: Optimizer, chain: Chain): Condition {
  const { root, links } = chain;
  const link = links.at(-1);
  if (link === undefined && (root.kind === 'value' || root.kind === 'local')) {
    const operand = root.kind === 'value' ? root.operand : root.local;
    return optimizer.typeOf(operand) === 'object'
      ? setting(SUBJECT, peek(operand))
      : isLikelyObject(SUBJECT, peek(operand));
  }
  if (link?.kind === 'property') {
    const walk = fastObject(optimizer, parentOf(chain));
    if (walk === false || link.site === null) return false;
    const { cls, slot } = cachedSlot(optimizer, link.site);
    return all(walk, js`subject.cls === ${cls}`, isLikelyObject(SUBJECT, js`subject.slots[${slot}]`));
  }
  const place = fastPlace(optimizer, chain);
  return place !== null && all(place.test, isLikelyObject(SUBJECT, place.slot));
}

function fastRootPlace(optimizer: Optimizer, root: Root): FastPlace | null {
  if (root.kind === 'local') return { test: true, slot: root.local.slot };
  const cached = root.kind === 'static' ? cachedStatic(optimizer, root) : null;
  return cached && { test: all(cached.test, js`${cached.mask} !== 0`), slot: lvalue`${cached.cell}.value` };
}

function fastPropertyPlace(optimizer: Optimizer, parent: Chain, site: Definition<PropertySite>): FastPlace | null {
  const walk = fastObject(optimizer, parent);
  if (walk === false) return null;
  const { cls, slot, known } = cachedSlot(optimizer, site);
  const takeSlots = setting(TABLE, js`subject.slots`);
  if (known?.writableClass && !known.isReadonly) {
    return { test: all(walk, js`subject.cls === ${cls}`, takeSlots), slot: lvalue`table[${slot}]` };
  }
  const isWritable = js`subject.cls === ${site}.writableClass && ${site}.isReadonly === false`;
  return { test: all(walk, isWritable, takeSlots, setting(POSITION, js`${site}.slot`)), slot: IN_TABLE };
}

function fastElementPlace(optimizer: Optimizer, parent: Chain, offset: Operand): FastPlace | null {
  const walk = fastArray(optimizer, parent);
  if (walk === false) return null;
  const takeValues = setting(TABLE, js`subject.values`);
  const position = positionOfKey(optimizer, offset);
  if (position !== null) return { test: all(walk, js`${position} >= 0`, takeValues), slot: IN_TABLE };
  const isInMap = js`(position = ${rt.positionOf(SUBJECT, POSITION)}) >= 0`;
  const isThere = js`(${isListIndex(offset)} ? ${isSet(IN_TABLE)} : ${isInMap})`;
  return { test: all(walk, takeValues, isThere), slot: IN_TABLE };
}

export function fastPlace(optimizer: Optimizer, chain: Chain): FastPlace | null {
  const link = chain.links.at(-1);
  if (link === undefined) return fastRootPlace(optimizer, chain.root);
  if (link.kind === 'property') return link.site && fastPropertyPlace(optimizer, parentOf(chain), link.site);
  return link.operand && fastElementPlace(optimizer, parentOf(chain), link.operand);
}
