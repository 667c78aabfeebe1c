// The common cases of reading an element or a property, for optimized code. Each is a condition that sets `result`.
import type { PropertySite } from '../../runtime/objects/property-access.ts';
import type { LongStringCache } from '../../values/long-strings.ts';
import { type Definition, type Js, js } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { isCountedType, isStringType, type Operand, peek } from '../code/operands.ts';
import { POSITION, RESULT, SUBJECT } from '../code/registers.ts';
import { all, any, assign, type Condition, setting } from '../code/syntax.ts';
import {
  apart,
  holdsText,
  isCountedString,
  isInternedString,
  isLikelyArray,
  isReference,
  isSet,
  unboxedCode,
} from '../code/value-tests.ts';
import type { Optimizer } from '../tiers/optimizer.ts';
import { cachedSlot, hasClass, isListIndex, positionOfKey } from './fast-walks.ts';

/** The slot of the array `subject` at this offset. It is undefined if that is missing, or needs more care. */
function slotAt(optimizer: Optimizer, offset: Operand, position: Js | null): Js {
  const slotOf = (found: Js): Js => js`(${found} < 0 ? undefined : subject.values[position])`;
  if (position !== null) return slotOf(position);
  const type = optimizer.typeOf(offset);
  if (isStringType(type)) return slotOf(assign(POSITION, rt.positionOfText(SUBJECT, unboxedCode(peek(offset), type))));
  const inMap = slotOf(assign(POSITION, rt.positionOf(SUBJECT, POSITION)));
  return js`(${isListIndex(offset)} ? subject.values[position] : ${inMap})`;
}

const KEEP = js`(${apart(RESULT)}.rc++, true)`;
const KEEP_IF_PLAIN = js`${apart(RESULT)}.typedBy === undefined && ${KEEP}`;
const KEEP_IF_STRING = js`${isInternedString(RESULT)} || ${isCountedString(RESULT)} && ${KEEP}`;
const KEEP_UNLESS_REFERENCE = js`(typeof result !== 'object' || result === null || ${KEEP_IF_PLAIN})`;

/** Takes a count on the slot's value, unless it is not set, is a reference or is not of the kind expected. */
export function keepsSlot(optimizer: Optimizer, slot: Js): Condition {
  const expected = optimizer.expected();
  if (expected === null) return js`(result = ${slot}) !== undefined && ${KEEP_UNLESS_REFERENCE}`;
  if (expected.type === 'string') return js`(result = ${slot}, ${KEEP_IF_STRING})`;
  return all(js`(result = ${slot}, ${expected.test(RESULT)})`, !isCountedType(expected.type) || KEEP);
}

/** It leaves the container in `subject` either way. */
function containerIsArray(optimizer: Optimizer, container: Operand, mayBeText = false): Js {
  if (optimizer.typeOf(container) === 'array') return setting(SUBJECT, peek(container));
  if (!mayBeText) return isLikelyArray(SUBJECT, peek(container));
  return js`typeof (subject = ${peek(container)}) !== 'string' && ${isLikelyArray(SUBJECT)}`;
}

/** It takes a count on the result, and leaves the container in `subject` either way. */
export function fastElement(optimizer: Optimizer, container: Operand, offset: Operand): Condition {
  if (isStringType(optimizer.typeOf(container))) return js`(subject = ${peek(container)}, false)`;
  const position = positionOfKey(optimizer, offset);
  return all(
    containerIsArray(optimizer, container, position === null),
    keepsSlot(optimizer, slotAt(optimizer, offset, position)),
  );
}

/** The same, or else a character of a string. */
export function fastElementOrCharacter(
  optimizer: Optimizer,
  container: Operand,
  offset: Operand,
  cacheOf: () => LongStringCache,
): Condition {
  const element = fastElement(optimizer, container, offset);
  const mayGiveText = isStringType(optimizer.expected()?.type ?? 'string');
  if (!mayGiveText || optimizer.typeOf(container) === 'array' || isStringType(optimizer.typeOf(offset))) return element;
  const cache = optimizer.share(cacheOf());
  const isInside = js`${rt.isSafe(assign(POSITION, peek(offset)))} && position >= 0 && position < subject.length`;
  const character = js`${cache}.isIdle === true ? subject[position] : ${cache}.characterAt(subject, position)`;
  return any(element, all(holdsText(SUBJECT), isInside, setting(RESULT, character)));
}

/** A missing element counts as null. It takes no count. */
export function fastQuietElement(optimizer: Optimizer, container: Operand, offset: Operand): Condition {
  const position = positionOfKey(optimizer, offset);
  const found =
    position === null
      ? isSet(assign(RESULT, rt.lookUp(SUBJECT, peek(offset))))
      : js`(result = ${position} < 0 ? null : subject.values[position], !${isReference(RESULT)})`;
  return all(containerIsArray(optimizer, container), found);
}

export function fastProperty(
  optimizer: Optimizer,
  container: Operand,
  site: Definition<PropertySite> | null,
  take: (slot: Js) => Condition,
): Condition {
  if (site === null) return false;
  const { cls, slot, known } = cachedSlot(optimizer, site);
  const wasSeenBefore = known === null && js`${site}.recall(subject?.cls) === true`;
  return all(any(hasClass(optimizer, container, cls), wasSeenBefore), take(js`subject.slots[${slot}]`));
}
