// `=&`, and all else that makes a variable, an element or a property share a reference.
import type { Expression } from '../../syntax/ast.ts';
import { CHECK, SYNC } from '../code/control.ts';
import { type Js, js, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { type Local, NULL, type Operand, placeOfLocal, Temp } from '../code/operands.ts';
import { freeCode, releaseCode } from '../code/ownership.ts';
import { OLD, VALUE } from '../code/registers.ts';
import { assign, run, statements, store, unless } from '../code/syntax.ts';
import { isRef } from '../code/value-tests.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { prepareTarget } from './assignments.ts';
import {
  type Chain,
  isCall,
  isNamed,
  lineOfWrite,
  operandsOf,
  plainLocal,
  prepareChain,
  refusalOfLiveGlobals,
  siteOf,
} from './chains.ts';
import { either } from './conditions.ts';
import { compileDestructuring } from './destructuring.ts';
import { compileKeepingReference } from './expression.ts';
import { makeReference, offsetOf, placeOf, referenceTo, walkToLastLink } from './places.ts';
import { isShortCircuited } from './short-circuit.ts';
import { generalWrite } from './stores.ts';
import { writeThrough } from './temporary-roots.ts';

/** Takes over the count of the reference. */
export function bindLocalCode(c: FunctionCompiler, local: Local, reference: Js): Js {
  const slot = c.referenceSlot(local);
  return statements(store(VALUE, reference), store(OLD, slot), store(slot, VALUE), releaseCode(OLD), CHECK);
}

/** `source` is a variable that is set to null, if need be, before a property is looked up. */
function placeToBind(c: FunctionCompiler, chain: Chain, source?: Local): Js {
  const link = chain.links.at(-1);
  if (link === undefined) return placeOf(chain, 'write', 'reference', chain.root.kind !== 'static');
  const container = walkToLastLink(c, chain, 'write');
  if (link.kind === 'dim') return rt.elementPlaceToBind(container, offsetOf(link));
  const site =
    source === undefined ? siteOf(link) : js`(${assign(source.slot, js`${source.slot} ?? null`)}, ${siteOf(link)})`;
  return rt.propertyPlaceToBind(container, site);
}

/** `write` is an expression that does the work, and gives the result. */
function emitBinding(c: FunctionCompiler, chain: Chain, write: Js, value: Temp | null, result: Temp | null): Operand {
  const operands = operandsOf(chain);
  const code = statements(generalWrite(write, value, result), freeCode(...operands), CHECK);
  c.emit('ASSIGN_REF', code, { operands: [value, ...operands], results: [result] });
  return result ?? NULL;
}

/** The result is the reference. */
export function assignReference(c: FunctionCompiler, chain: Chain, reference: Temp, isUsed: boolean): Operand {
  const local = plainLocal(chain);
  if (local === null) {
    return writeThrough(c, chain, 'write', isUsed, (rest) => {
      const binding = rt.bindPlace(placeToBind(c, rest), reference);
      return emitBinding(c, rest, js`(${binding}, ${reference})`, reference, isUsed ? c.temp('any') : null);
    });
  }
  const result = isUsed ? c.temp('any') : null;
  const keep = result === null ? NOTHING : js`${assign(result, reference)}.rc++;`;
  c.emit('ASSIGN_REF', statements(keep, bindLocalCode(c, local, reference)), {
    operands: [reference],
    results: [result],
  });
  return result ?? NULL;
}

/** A function that does not return a reference has its result assigned, with a notice. */
function assignCallResult(c: FunctionCompiler, chain: Chain, source: Expression): Operand {
  const returned = compileKeepingReference(c, source) as Temp;
  if (c.instructions.at(-1)!.opcode !== 'RESULT') c.fail('Cannot use result of built-in function in write context');
  return either(
    c,
    isRef(returned),
    () => assignReference(c, chain, returned, true),
    () => {
      const result = c.temp('any');
      return emitBinding(c, chain, rt.assignInsteadOfBinding(placeToBind(c, chain), returned), returned, result);
    },
  );
}

/** The variable becomes a reference only once the target has been found. */
function bindToLocal(c: FunctionCompiler, chain: Chain, local: Local, isUsed: boolean): Operand {
  const result = isUsed ? c.temp('any') : null;
  const target = placeToBind(c, chain, local);
  const checked = chain.links.at(-1)!.kind === 'dim' ? target : rt.admitVariable(target, placeOfLocal(local, 'write'));
  const binding = rt.bindPlace(checked, assign(VALUE, makeReference(c, local)));
  return emitBinding(c, chain, js`(${binding}, value)`, null, result);
}

export function compileAssignRef(
  c: FunctionCompiler,
  target: Expression,
  source: Expression | Temp,
  isUsed: boolean,
): Operand {
  if (target.kind === 'array') return compileDestructuring(c, target, source, isUsed);
  const refusal = source instanceof Temp ? null : refusalOfLiveGlobals(c, source);
  if (refusal !== null) return refusal;
  const chain = prepareTarget(c, target);
  if (source instanceof Temp) return assignReference(c, chain, source, isUsed);
  if (isShortCircuited(source)) c.fail('Cannot take reference of a nullsafe chain');
  if (isNamed(source, 'GLOBALS')) c.fail('Cannot acquire reference to $GLOBALS');
  if (isCall(source) || source.kind === 'pipe') return assignCallResult(c, chain, source);
  const from = prepareChain(c, source, 'write');
  const local = plainLocal(from);
  if (local !== null) c.line = lineOfWrite(chain, target);
  if (local !== null && chain.links.length > 0) {
    return writeThrough(c, chain, 'write', isUsed, (rest) => bindToLocal(c, rest, local, isUsed));
  }
  if (local !== null && local.index === plainLocal(chain)?.index) {
    // Binding a reference to itself does nothing, not even to the root buffer.
    return either(
      c,
      isRef(local.slot),
      () => referenceTo(c, from),
      () => assignReference(c, chain, referenceTo(c, from), true),
    );
  }
  return assignReference(c, chain, referenceTo(c, from), isUsed);
}

/** Wraps what is no reference in one, with a notice. */
export function wrapWithNotice(c: FunctionCompiler, value: Temp, message: string): Temp {
  c.emit(
    'MAKE_REF',
    unless(isRef(value), statements(store(value, rt.Ref.create(value)), SYNC, run(rt.notice(message)), CHECK)),
  );
  return value;
}
