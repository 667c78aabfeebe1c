// `=`, `=&` and `??=`. The new value is stored before the old one is released.
import { request } from '../../runtime/request.ts';
import type { Expression } from '../../syntax/ast.ts';
import { AT, CHECK, DRAIN, ifReference } from '../code/marks.ts';
import { freeCode, isReference, Local, NULL, type Operand, peek, read, readLate, releaseCode, retainCode, takeCode, Temp } from '../code/operands.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { borrowChain, type Chain, isCall, isNamed, operandsOf, plainLocal, prepareChain, siteOf, stringCacheOf } from './chains.ts';
import { compileDestructuring } from './destructuring.ts';
import { compileExpression, compileKeepingReference } from './expression.ts';
import { checkWritable, fastArray, fastObject, fastPlace, makeReference, offsetOf, parentOf, placeOf, referenceTo, walkToLastLink } from './places.ts';
import { quietTemp, readChain } from './reads.ts';
import { isShortCircuited } from './short-circuit.ts';

export function assignToLocal(c: FunctionCompiler, local: Local, value: Operand, isUsed: boolean, alwaysStrict = false): Operand {
  const result = isUsed ? c.temp('any') : null;
  const { index, slot } = local;
  const throughReference = `{if(x.typedBy!==null){${AT};v=coerceOwned(x,v,${alwaysStrict},${value instanceof Temp})}h=x;x=h.value;h.value=v}else `;
  const store = `${takeCode(value, 'v')}x=${slot};${ifReference(index, isReference('x'), throughReference)}${slot}=v;`;
  const keep = result === null ? '' : `${result.js}=v;${retainCode('v')}`;
  // Only a reference, or a variable that is not set, can have run PHP code before the release.
  const finish = value instanceof Local
    ? releaseCode('x') + ifReference(index, 'f.pool!==null', `{${AT};${DRAIN}}`) + CHECK
    : releaseCode('x', AT, DRAIN + CHECK) + ifReference(index, '(f.pool!==null||R.signal===true)', `{${AT};${DRAIN}${CHECK}}`);
  c.emit('ASSIGN', store + keep + finish, { handsOver: [value], results: [result] });
  return result ?? NULL;
}

/** If the tests hold, `store` puts `v` in its place and leaves the old value in `x`. */
function fastStore(chain: Chain): { tests: string[]; store: string } | null {
  const link = chain.links.at(-1);
  if (link === undefined) {
    const place = fastPlace(chain);
    if (place === null || chain.root.kind !== 'static') return null;
    return { tests: [...place.tests, `(typeBit(v)&${chain.root.site}.mask)!==0`, `!((x=${place.slot})instanceof Ref)`], store: `${place.slot}=v;` };
  }
  if (link.kind === 'property') {
    const tests = link.site === null ? null : fastObject(parentOf(chain));
    return tests && { tests: [...tests, `canStore(x,${link.site},v)===true`], store: `h=x.slots;x=h[${link.site}.slot];h[${link.site}.slot]=v;` };
  }
  const tests = fastArray(parentOf(chain));
  if (tests === null) return null;
  if (link.operand === null) return { tests: [...tests, 'x.append(v)>=0'], store: 'x=null;' };
  const offset = peek(link.operand);
  const found = link.position === undefined
    ? `typeof(p=${offset})==='number'&&x.keys===null&&(h=x.values[p])!==undefined&&!${isReference('h')}||(p=positionToStore(x,p))>=0`
    : `${link.position}<0?(p=x.insert(${offset},null),true):(h=x.values[p],!${isReference('h')})`;
  return { tests: [...tests, `(${found})`], store: 'h=x.values;x=h[p];h[p]=v;' };
}

function generalStore(c: FunctionCompiler, chain: Chain, operand: Operand): string {
  const [link, value, ifTemporary] = [chain.links.at(-1), read(operand), operand instanceof Temp ? ',true' : ''];
  if (link === undefined) return `assignToPlace(${placeOf(chain, 'write', 'array', true)},${value}${ifTemporary})`;
  // Where an empty variable becomes an object, the value is read first.
  if (link.kind === 'property' && chain.links.length === 1 && chain.root.kind === 'local' && !request.profile.misuseThrows) {
    return `(r=${value},assignProperty(${walkToLastLink(c, chain, 'write')},${siteOf(link)},r))`;
  }
  if (link.kind === 'property') return `assignProperty(${walkToLastLink(c, chain, 'write')},${siteOf(link)},${value})`;
  const offset = link.operand === null ? 'undefined' : readLate(link.operand);
  return `assignElement(${walkToLastLink(c, chain, 'write')},${offset},${readLate(operand)},${stringCacheOf(c, parentOf(chain))}${ifTemporary})`;
}

/** Statements for the general case of a write, whose result is borrowed. What it replaced waits in the pool. */
export function generalWrite(expression: string, value: Operand | null, result: Temp | null): string {
  return `${AT};r=${expression};${result === null ? '' : `${result.js}=r;${retainCode('r')}`}${freeCode(value)}${DRAIN}`;
}

export function assignToChain(c: FunctionCompiler, chain: Chain, value: Operand, isUsed: boolean): Operand {
  const local = plainLocal(chain);
  if (local !== null) return assignToLocal(c, local, value, isUsed);
  const result = isUsed ? c.temp('any') : null;
  const operands = operandsOf(chain);
  const fast = fastStore(chain);
  const frees = freeCode(...operands);
  let code = generalWrite(generalStore(c, chain, value), value, result);
  if (fast !== null) {
    const keep = `${value instanceof Temp ? '' : retainCode('v', value.type)}${result === null ? '' : `${result.js}=v;${retainCode('v', value.type)}`}`;
    const check = frees === '' ? CHECK : '';
    code = `if((v=${peek(value)})!==undefined&&${fast.tests.join('&&')}){${fast.store}${keep}${releaseCode('x', AT, check)}}else{${code}${check}}`;
  }
  c.emit('ASSIGN', fast !== null && frees === '' ? code : code + frees + CHECK, { operands: [value, ...operands], results: [result] });
  return result ?? NULL;
}

function rootVariableName(node: Expression): string | null {
  if (node.kind === 'dim' || node.kind === 'property') return rootVariableName(node.base);
  return node.kind === 'variable' && typeof node.name === 'string' ? node.name : null;
}

/** In `$a[0] = $a`, the right side is read before the array changes. */
export function compileAssignedValue(c: FunctionCompiler, target: Expression, node: Expression): Operand {
  const value = compileExpression(c, node);
  return value instanceof Local && target.kind === 'dim' && rootVariableName(target) === c.body.variableNames[value.index] ? c.toTemp(value) : value;
}

function prepareTarget(c: FunctionCompiler, target: Expression): Chain {
  if (isNamed(target, 'this')) c.fail('Cannot re-assign $this');
  checkWritable(c, target);
  return prepareChain(c, target, 'write');
}

/** `source` is an expression, or a value that has been computed already. */
export function compileAssign(c: FunctionCompiler, target: Expression, source: Expression | Temp, isUsed: boolean): Operand {
  if (target.kind === 'array') return compileDestructuring(c, target, source, isUsed);
  const chain = prepareTarget(c, target);
  const value = source instanceof Temp ? source : compileAssignedValue(c, target, source);
  c.line = target.line;
  return assignToChain(c, chain, value, isUsed);
}

/** Takes over the count of the reference that `expression` gives. */
export function bindLocalCode(c: FunctionCompiler, local: Local, expression: string): string {
  return `v=${expression};x=${c.referenceSlot(local)};${local.slot}=v;${releaseCode('x')}`;
}

/** `source` is a variable that is set to null, if need be, before a property is looked up. */
function placeToBind(c: FunctionCompiler, chain: Chain, source?: Local): string {
  const link = chain.links.at(-1);
  if (link === undefined) return placeOf(chain, 'write', 'reference', chain.root.kind !== 'static');
  if (link.kind === 'dim') return `elementPlaceToBind(${walkToLastLink(c, chain, 'write')},${offsetOf(link)})`;
  return `propertyPlaceToBind(${walkToLastLink(c, chain, 'write')},(${source ? `${source.slot}??=null,` : ''}${siteOf(link)}))`;
}

/** The result is the reference. */
export function assignReference(c: FunctionCompiler, chain: Chain, reference: Temp, isUsed: boolean): Operand {
  const link = chain.links.at(-1);
  const result = isUsed ? c.temp('any') : null;
  const operands = operandsOf(chain);
  if (chain.root.kind === 'local' && link === undefined) {
    const keep = result === null ? '' : `(${result.js}=${reference.js}).rc++;`;
    c.emit('ASSIGN_REF', keep + bindLocalCode(c, chain.root.local, reference.js) + CHECK, { operands: [reference], results: [result] });
    return result ?? NULL;
  }
  const code = generalWrite(`(bindPlace(${placeToBind(c, chain)},${reference.js}),${reference.js})`, reference, result) + freeCode(...operands) + CHECK;
  c.emit('ASSIGN_REF', code, { operands: [reference, ...operands], results: [result] });
  return result ?? NULL;
}

/** Compiles two branches that consume the same temporaries, and gives the value of the one taken. */
export function either(c: FunctionCompiler, condition: string, ifTrue: () => Operand, ifFalse: () => Operand): Temp {
  const [otherwise, end] = [c.label(), c.label()];
  const result = c.temp('any');
  c.jumpIf(`!(${condition})`, otherwise);
  const { live } = c;
  c.moveInto(result, ifTrue());
  c.jump(end);
  c.withdraw(result);
  c.live = live;
  c.place(otherwise);
  c.moveInto(result, ifFalse());
  c.place(end);
  return result;
}

/** A function that does not return a reference has its result assigned, with a notice. */
function assignCallResult(c: FunctionCompiler, chain: Chain, source: Expression): Operand {
  const returned = compileKeepingReference(c, source) as Temp;
  if (c.instructions.at(-1)!.opcode !== 'RESULT') c.fail('Cannot use result of built-in function in write context');
  return either(c, `${returned.js} instanceof Ref`, () => assignReference(c, chain, returned, true), () => {
    const [result, operands] = [c.temp('any'), operandsOf(chain)];
    const code = generalWrite(`assignInsteadOfBinding(${placeToBind(c, chain)},${returned.js})`, returned, result) + freeCode(...operands) + CHECK;
    c.emit('ASSIGN_REF', code, { operands: [returned, ...operands], results: [result] });
    return result;
  });
}

export function compileAssignRef(c: FunctionCompiler, target: Expression, source: Expression | Temp, isUsed: boolean): Operand {
  if (target.kind === 'array') return compileDestructuring(c, target, source, isUsed);
  const chain = prepareTarget(c, target);
  if (source instanceof Temp) return assignReference(c, chain, source, isUsed);
  if (isShortCircuited(source)) c.fail('Cannot take reference of a nullsafe chain');
  if (isNamed(source, 'GLOBALS')) c.fail('Cannot acquire reference to $GLOBALS');
  if (isCall(source) || source.kind === 'pipe') return assignCallResult(c, chain, source);
  const from = prepareChain(c, source, 'write');
  const local = plainLocal(from);
  if (local !== null && chain.links.length > 0) return bindToLocal(c, chain, local, isUsed);
  if (local !== null && local.index === plainLocal(chain)?.index) {
    // Binding a reference to itself does nothing, not even to the root buffer.
    return either(c, `${local.slot} instanceof Ref`, () => referenceTo(c, from), () => assignReference(c, chain, referenceTo(c, from), true));
  }
  return assignReference(c, chain, referenceTo(c, from), isUsed);
}

/** The variable becomes a reference only once the target has been found. */
function bindToLocal(c: FunctionCompiler, chain: Chain, local: Local, isUsed: boolean): Operand {
  const [result, operands] = [isUsed ? c.temp('any') : null, operandsOf(chain)];
  const binding = `(bindPlace(${placeToBind(c, chain, local)},v=${makeReference(c, local)}),v)`;
  c.emit('ASSIGN_REF', generalWrite(binding, null, result) + freeCode(...operands) + CHECK, { operands, results: [result] });
  return result ?? NULL;
}

export function compileCoalesceAssign(c: FunctionCompiler, target: Expression, source: Expression): Operand {
  const chain = prepareTarget(c, target);
  if (chain.links.some(({ operand }) => operand === null)) c.fail('Cannot use [] for reading');
  const present = c.toTemp(quietTemp(c, readChain(c, borrowChain(chain), true)));
  return either(c, `${present.js}===null`, () => {
    c.emit('COALESCE', '', { operands: [present] });
    const value = compileAssignedValue(c, target, source);
    c.line = target.line;
    return assignToChain(c, chain, value, true);
  }, () => {
    c.free(...operandsOf(chain));
    return present;
  });
}
