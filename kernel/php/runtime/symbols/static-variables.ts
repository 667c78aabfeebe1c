// `static` variables. A closure stores those that it captures in the same list.

import { type BlockVisitor, memory } from '../../heap/allocator.ts';
import { sumOfBlocks } from '../../heap/blocks.ts';
import { release } from '../../heap/release.ts';
import { ARRAY_HEADER, capacityFor, HASHED, tableSize } from '../../values/table.ts';
import { Ref, type Slot, type Value } from '../../values/value.ts';
import type { ClosureState } from '../calls/closure.ts';
import type { PhpFunction } from '../calls/function.ts';
import type { UserFrame } from '../frames/user-frame.ts';
import { request } from '../request.ts';
import { asRef } from './references.ts';

/** A script's `static` variables go with its code (zend_destroy_static_vars). */
export function releaseStatics(script: PhpFunction): void {
  const { statics } = script;
  if (statics === null) return;
  for (let index = 0; index < statics.length; index++) {
    const slot = statics[index];
    statics[index] = undefined;
    release(slot);
  }
  script.statics = null;
  request.functionsWithStatics.splice(request.functionsWithStatics.indexOf(script), 1);
}

/** Zend keeps captured and static variables in an array. */
export function visitStaticsTable({ signature }: PhpFunction, visit: BlockVisitor): void {
  const count = signature.body?.staticNames.length ?? 0;
  if (count === 0) return;
  visit(ARRAY_HEADER);
  visit(tableSize(HASHED, capacityFor(count)));
}

/** The captured and static variables of the running function. */
export function staticsOf({ fn, holder }: UserFrame): Slot[] {
  if (fn.signature.isClosure) return (holder!.native as ClosureState).variables;
  if (fn.statics === null) {
    if (fn.name !== '') memory.keep(sumOfBlocks((visit) => visitStaticsTable(fn, visit)));
    request.functionsWithStatics.push(fn);
  }
  return (fn.statics ??= []);
}

/** Takes over the initial value's count. A recursive call may have got there first. Borrowed. */
export function staticRef(frame: UserFrame, index: number, initial: Value | undefined): Ref {
  const statics = staticsOf(frame);
  if (statics[index] === undefined) statics[index] = new Ref(initial ?? null);
  else release(initial);
  return (statics[index] = asRef(statics[index]));
}
