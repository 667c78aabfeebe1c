import type { PhpFunction } from '../runtime/calls/function.ts';
import type { PhpClass } from '../runtime/classes/class.ts';
import type { Frame } from '../runtime/frames/frame.ts';
import { request } from '../runtime/request.ts';
import type { Visitor } from '../values/children.ts';
import { PhpObject } from '../values/object.ts';
import { FreeingFrame } from './destroy.ts';

/** Lists every slot that the request itself holds. Every count on the heap comes from here or from `visitChildren`. */
export function visitRoots(visit: Visitor): void {
  for (const [name, variable] of request.globals.entries()) visit(variable.value, 'global', name);
  request.globals.visitNames(visit);
  visitFrames(request.frame, null, visit, false);
  for (const cls of request.linkedClasses) visitClass(cls, visit);
  for (const fn of request.functionsWithStatics) visitStaticVariables(fn, visit);
  for (const { name, value } of request.constants.values()) visit(value, 'constant', name);
  for (const state of request.extensions) state.visit?.(visit);
  if (request.exception instanceof PhpObject) visit(request.exception, 'temporary', 'exception in flight');
  for (const literal of request.literals) visit(literal, 'literal', '');
}

/** Lists what the frames from `top` down to, and not including, `end` hold. */
export function visitFrames(top: Frame | null, end: Frame | null, visit: Visitor, suspended: boolean): void {
  let above: Frame | null = null;
  for (let frame = top; frame !== end && frame !== null; above = frame, frame = frame.previous) {
    frame.visit(visit, suspended || above instanceof FreeingFrame);
  }
}

export function visitStaticVariables(fn: PhpFunction, visit: Visitor): void {
  const names = fn.signature.body!.staticNames;
  fn.statics?.forEach((slot, index) => visit(slot, 'staticVariable', `${fn.displayName}()::$${names[index]}`));
}

export function visitClass(cls: PhpClass, visit: Visitor): void {
  for (const property of cls.properties.values()) {
    if (property.cell !== null && property.owner === cls) {
      visit(property.cell.value, 'staticProperty', `${cls.displayName}::$${property.name}`);
    }
  }
  for (const constant of cls.constants.values()) {
    if (constant.owner === cls) visit(constant.value, 'constant', `${cls.displayName}::${constant.name}`);
  }
  cls.defaults?.forEach((slot, index) =>
    visit(slot, 'internal', `default of ${cls.displayName}::$${cls.slotProperties[index].name}`),
  );
}
