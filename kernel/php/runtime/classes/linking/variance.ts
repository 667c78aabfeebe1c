// Whether one declared type is a subtype of another (zend_perform_covariant_type_check).
import { lowerCase } from '../../../values/bytes.ts';
import {
  type PhpType,
  TYPE_CALLABLE,
  TYPE_MIXED,
  TYPE_NEVER,
  TYPE_OBJECT,
  TYPE_STATIC,
  TYPE_VOID,
  typeToString,
} from '../../types/type.ts';
import type { PhpClass } from '../class.ts';
import { isSubclass, linking, peekClass, type Verdict } from './link.ts';

export function allOf<Item>(items: Iterable<Item>, judge: (item: Item) => Verdict): Verdict {
  return combine(items, judge, 'no', 'yes');
}

function anyOf<Item>(items: Iterable<Item>, judge: (item: Item) => Verdict): Verdict {
  return combine(items, judge, 'yes', 'no');
}

function combine<Item>(
  items: Iterable<Item>,
  judge: (item: Item) => Verdict,
  decisive: Verdict,
  otherwise: Verdict,
): Verdict {
  let result = otherwise;
  for (const item of items) {
    const verdict = judge(item);
    if (verdict === decisive) return verdict;
    if (verdict === 'unknown') result = verdict;
  }
  return result;
}

function verdictOf(holds: boolean): Verdict {
  return holds ? 'yes' : 'no';
}

function resolveName(name: string, scope: PhpClass): string {
  const key = lowerCase(name);
  if (key === 'self') return scope.name;
  return key === 'parent' ? (scope.parent?.name ?? scope.template.parentName ?? name) : name;
}

/** With `self` and `parent` replaced, as inheritance errors print it. */
export function scopedTypeToString(type: PhpType, scope: PhpClass | null): string {
  return typeToString(type, (name) => (scope === null ? name : resolveName(name, scope)));
}

function namesOf(type: PhpType, scope: PhpClass): string[][] {
  return type.classes.map((members) => members.map(({ name }) => resolveName(name, scope)));
}

function isClassSubtype(name: string, superName: string): Verdict {
  if (lowerCase(name) === lowerCase(superName)) return 'yes';
  const [cls, ancestor] = [peekClass(name), peekClass(superName)];
  return cls === null || ancestor === null ? 'unknown' : verdictOf(isSubclass(cls, ancestor));
}

/** Whether `object`, `callable` or `static` covers the class. */
function isCoveredByMask(name: string, scope: PhpClass, mask: number): Verdict {
  const coversSelf = (mask & TYPE_STATIC) !== 0 && scope.isFinal;
  if (!(mask & (TYPE_OBJECT | TYPE_CALLABLE)) && !coversSelf) return 'no';
  const cls = peekClass(name);
  if (cls === null) return 'unknown';
  return verdictOf(
    (mask & TYPE_OBJECT) !== 0 ||
      ((mask & TYPE_CALLABLE) !== 0 && cls.key === 'closure') ||
      (coversSelf && cls === scope),
  );
}

function admitsSelf(mask: number, alternatives: string[][], self: PhpClass): boolean {
  return (
    (mask & TYPE_OBJECT) !== 0 ||
    alternatives.flat().some((name) => {
      const cls = peekClass(name);
      return cls !== null && isSubclass(self, cls);
    })
  );
}

export function isSubtype(type: PhpType, scope: PhpClass, supertype: PhpType, superScope: PhpClass): Verdict {
  if (supertype.mask === TYPE_MIXED && !(type.mask & TYPE_VOID)) return 'yes';
  const [own, allowed] = [namesOf(type, scope), namesOf(supertype, superScope)];
  let added = type.mask & ~supertype.mask;
  if (added & TYPE_STATIC && admitsSelf(supertype.mask, allowed, scope)) added &= ~TYPE_STATIC;
  if (added !== 0) return verdictOf(added === TYPE_NEVER);
  const verdict = allOf(own, (members) =>
    anyOf([null, ...allowed], (required) => {
      if (required === null) return anyOf(members, (name) => isCoveredByMask(name, scope, supertype.mask));
      return allOf(required, (superName) => anyOf(members, (name) => isClassSubtype(name, superName)));
    }),
  );
  if (verdict === 'unknown') {
    for (const name of [...own.flat(), ...allowed.flat()]) {
      if (peekClass(name) === null) linking().missingClasses.add(name);
    }
  }
  return verdict;
}

/** A missing type is the same only as another missing one. */
export function isSameType(
  left: PhpType | null,
  leftScope: PhpClass,
  right: PhpType | null,
  rightScope: PhpClass,
): Verdict {
  if (left === null || right === null) return verdictOf(left === right);
  if (left.classes.length <= 1 && typeToString(left) === typeToString(right)) return 'yes';
  return allOf(
    [isSubtype(left, leftScope, right, rightScope), isSubtype(right, rightScope, left, leftScope)],
    (verdict) => verdict,
  );
}
