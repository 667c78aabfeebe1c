// Code that retains and releases values. Optimized code does inline what heap/release.ts does for the baseline tier.
import { CHECK, DRAIN, STOP, SYNC } from './control.ts';
import { type Js, js, type Lvalue, NOTHING } from './fragment.ts';
import { rt } from './helpers.ts';
import { Borrowed, isCountedType, Local, type Operand, peek, read, Temp, type ValueType } from './operands.ts';
import { FRAME } from './registers.ts';
import { all, type Condition, run, statements, store, when } from './syntax.ts';
import { apart, isHeapValue } from './value-tests.ts';

type Operands = readonly (Operand | null)[];

function hasCount(name: Js, type: ValueType): Condition {
  return type === 'string' ? js`typeof ${name} !== 'string'` : type !== 'any' || isHeapValue(name);
}

/** Frees a value whose end cannot run PHP code. */
export function freeStringCode(name: Js, type: ValueType): Js {
  return when(all(hasCount(name, type), js`--${apart(name)}.rc === 0`), run(rt.freeString(name)));
}

export function retainCode(name: Js, type: ValueType = 'any'): Js {
  if (!isCountedType(type)) return NOTHING;
  const count = js`${apart(name)}.rc++;`;
  const condition = hasCount(name, type);
  return condition === true ? count : when(condition, count);
}

/** As `release`. `before` and `after` run only if the value dies or becomes a possible root. */
export function releaseCode(name: Js, type: ValueType | 'unset' = 'any', after: Js = NOTHING, before: Js = SYNC): Js {
  if (type === 'unset' || !isCountedType(type)) return NOTHING;
  if (type === 'string') return freeStringCode(name, type);
  const needsMore = js`(--${apart(name)}.rc === 0 || ${apart(name)}.gc === 0)`;
  return when(all(hasCount(name, type), needsMore), statements(before, run(rt.dropped(name)), after));
}

function ownersOf(operands: Operands): Temp[] {
  return operands.filter((operand): operand is Temp => operand instanceof Temp && isCountedType(operand.type));
}

function freeOne(owner: Temp, after: Js = NOTHING): Js {
  if (owner.type === 'engine') return statements(SYNC, js`${owner}.discard();`, after);
  if (owner.type === 'string') return freeStringCode(owner, owner.type);
  const dies = all(hasCount(owner, owner.type), js`--${apart(owner)}.rc === 0`);
  return when(dies, statements(SYNC, run(rt.destroy(owner)), after));
}

/** As `releaseTemporary`, for those operands that own something. */
export function freeCode(...operands: Operands): Js {
  return statements(...ownersOf(operands).map((owner) => freeOne(owner)));
}

/** As `freeCode` for a rare path, where short code matters more than speed. Only after SYNC. */
export function briefFreeCode(operands: Operands): Js {
  const free = (owner: Temp): Js => (owner.type === 'engine' ? freeOne(owner) : run(rt.releaseTemporary(owner)));
  return statements(...ownersOf(operands).map(free));
}

/** Ends an instruction that has run no PHP code so far. With one operand to free, the usual path needs no CHECK. */
export function finalFreeCode(operands: Operands, isOptimized: boolean): Js {
  const owners = ownersOf(operands);
  if (owners.length === 0) return NOTHING;
  const check = owners.every(({ type }) => type === 'string') ? NOTHING : CHECK;
  if (!isOptimized) return statements(briefFreeCode(owners), check);
  return owners.length === 1 ? freeOne(owners[0], check) : statements(freeCode(...owners), check);
}

function settleWith(...owners: [Temp?, Temp?]): Js {
  return when(js`${rt.settle(FRAME, ...owners)} === true`, STOP);
}

/** Ends a general case that has no operands to free. */
export const SETTLE = settleWith();

/** Ends a general case: drains the pool, frees the operands and checks for a signal. Only after SYNC. */
export function settleCode(operands: Operands): Js {
  const owners = ownersOf(operands);
  if (owners.length === 0) return SETTLE;
  if (owners.length > 2 || owners.some(({ type }) => type === 'engine')) {
    return statements(DRAIN, briefFreeCode(owners), CHECK);
  }
  return owners.length === 1 ? settleWith(owners[0]) : settleWith(owners[0], owners[1]);
}

/** Leaves an owned value in `target`. A temporary hands over its own count. */
export function takeCode(operand: Operand, target: Temp | Lvalue, afterWarning: Js = NOTHING, isInline = true): Js {
  if (operand instanceof Temp || !isCountedType(operand.type)) return store(target, peek(operand));
  if (!isInline) {
    return statements(store(target, rt.retain(read(operand))), operand instanceof Local ? afterWarning : NOTHING);
  }
  if (operand instanceof Borrowed) return statements(store(target, operand), retainCode(target, operand.type));
  const warn = statements(SYNC, store(target, rt.undefinedVariable(FRAME, operand.index)), afterWarning);
  const count = js`if (${target} !== null) ${apart(target)}.rc++;`;
  return statements(
    store(target, operand.value),
    js`if (typeof ${target} === 'object') { ${count} } else if (${target} === undefined) { ${warn} }`,
  );
}
