// `=`, `=&` and `??=`. The new value is stored before the old one is released.
import { request } from '../../runtime/request.ts';
import type { Expression } from '../../syntax/ast.ts';
import { AT, CHECK, DRAIN, ifCounted, ifReference, jumpMark } from '../code/marks.ts';
import { briefFreeCode, freeCode, isReference, Local, NULL, type Operand, peek, read, readLate, releaseCode, retainCode, settleCode, takeCode, Temp, type ValueType } from '../code/operands.ts';
import type { Optimizer } from '../code/optimizer.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { alwaysFits, maskTests } from '../type-tests.ts';
import { borrowChain, cachedSlot, type Chain, isCall, isNamed, lineOfWrite, operandsOf, plainLocal, positionOfKey, prepareChain, siteOf, stringCacheOf } from './chains.ts';
import { compileDestructuring } from './destructuring.ts';
import { compileExpression, compileKeepingReference } from './expression.ts';
import { checkWritable, fastArray, fastObject, lateOffsetOf, makeReference, offsetOf, parentOf, placeOf, referenceTo, walkToLastLink } from './places.ts';
import { cachedStatic, quietTemp, readChain } from './reads.ts';
import { isShortCircuited } from './short-circuit.ts';

function localStoreCode(local: Local, given: Operand, result: Temp | null, alwaysStrict: boolean, fast: Optimizer | null): string {
  const { index, slot } = local;
  const value = fast?.view(given) ?? given;
  const throughReference = `{if(x.typedBy!==null){${AT};v=coerceOwned(x,v,${alwaysStrict},${value instanceof Temp})}h=x;x=h.value;h.value=v}else `;
  const take = takeCode(value, 'v', '', fast !== null);
  const store = `x=${slot};${ifReference(index, fast === null ? 'x instanceof Ref' : isReference('x'), throughReference)}${slot}=v;`;
  if (fast === null) return `${take}${store}${result === null ? '' : `${result.js}=retain(v);`}release(x);${settleCode([])}`;
  if (fast.mayBeReference(index)) {
    const keep = result === null ? '' : `${result.js}=v;${retainCode('v')}`;
    return `${take}${store}${keep}${releaseCode('x')}if(f.pool!==null||R.signal===true){${AT};${settleCode([])}}`;
  }
  fast.learn(local, value.type);
  if (result !== null) fast.learn(result, value.type);
  // Only a variable that is not set can have run PHP code before the release.
  const release = releaseCode('x', AT, value instanceof Local ? '' : settleCode([]), fast.typeOf(local));
  const keep = result === null ? '' : `${result.js}=v;${retainCode('v', value.type)}`;
  return `${take}${ifCounted(index, release && `x=${slot};`)}${slot}=v;${keep}${ifCounted(index, release)}${value instanceof Local ? CHECK : ''}`;
}

export function assignToLocal(c: FunctionCompiler, local: Local, value: Operand, isUsed: boolean, alwaysStrict = false): Operand {
  const result = isUsed ? c.temp('any') : null;
  c.emit('ASSIGN', (fast) => localStoreCode(local, value, result, alwaysStrict, fast), { handsOver: [value], results: [result] });
  return result ?? NULL;
}

/** If the tests hold, `store` puts `v` in its place and leaves the old value in `x`. */
interface FastStore { tests: string[]; store: string }

function fastPropertyStore(fast: Optimizer, site: string, type: ValueType): FastStore {
  const { cls, slot, known } = cachedSlot(fast, site);
  if (!known?.writableClass) return { tests: [`canStore(x,${site},v)===true`], store: `h=x.slots;x=h[${site}.slot];h[${site}.slot]=v;` };
  const mayReplace = known.isReadonly ? 'false' : `!${isReference('p')}`;
  const fits = [...maskTests(known.mask, 'v'), ...(known.accepted === null ? [] : [`v!==null&&v.cls===${fast.share(known.accepted)}`]), `canStore(x,${site},v)===true`].join('||');
  const tests = [`x.cls===${cls}`, `((p=(h=x.slots)[${slot}])===undefined?x.extras===null:${mayReplace})`, ...(alwaysFits(known, type) ? [] : [`(${fits})`])];
  return { tests, store: `x=p;h[${slot}]=v;` };
}

function fastStore(fast: Optimizer, chain: Chain, type: ValueType): FastStore | null {
  const link = chain.links.at(-1);
  if (link === undefined) {
    const cached = chain.root.kind === 'static' ? cachedStatic(fast, chain.root) : null;
    return cached && { tests: [...cached.tests, `(typeBit(v)&${cached.mask})!==0`, `!((x=${cached.cell}.value)instanceof Ref)`], store: `${cached.cell}.value=v;` };
  }
  if (link.kind === 'property') {
    const tests = link.site === null ? null : fastObject(fast, parentOf(chain));
    const property = tests && fastPropertyStore(fast, link.site!, type);
    return property && { tests: [...tests, ...property.tests], store: property.store };
  }
  const tests = fastArray(fast, parentOf(chain));
  if (tests === null) return null;
  if (link.operand === null) return { tests: [...tests, 'x.append(v)>=0'], store: 'x=null;' };
  const [offset, position] = [peek(link.operand), positionOfKey(fast, link.operand)];
  const found = position === undefined
    ? `typeof(p=${offset})==='number'&&x.keys===null&&(h=x.values[p])!==undefined&&!${isReference('h')}||(p=positionToStore(x,p))>=0`
    : `${position}<0?(p=x.insert(${offset},null),true):(h=x.values[p],!${isReference('h')})`;
  return { tests: [...tests, `(${found})`], store: 'h=x.values;x=h[p];h[p]=v;' };
}

function generalStore(c: FunctionCompiler, chain: Chain, operand: Operand): string {
  const [link, value, ifTemporary] = [chain.links.at(-1), read(operand), operand instanceof Temp ? ',true' : ''];
  if (link === undefined) return `assignToPlace(${placeOf(chain, 'write', 'array', true)},${value}${ifTemporary})`;
  // Where an empty variable becomes an object, the value is read first.
  if (link.kind === 'property' && chain.links.length === 1 && chain.root.kind === 'local' && !request.profile.misuseThrows) {
    return `(r=${value},assignProperty(${walkToLastLink(c, chain, 'write')},${siteOf(link)},r))`;
  }
  const walk = walkToLastLink(c, chain, 'write');
  if (link.kind === 'dim') return `assignElement(${walk},${lateOffsetOf(link)},${readLate(operand)},${stringCacheOf(c, c, parentOf(chain))}${ifTemporary})`;
  const readsNameLast = link.site === null && request.profile.misuseThrows;
  return readsNameLast ? `(p=${walk},r=${value},assignProperty(p,${siteOf(link)},r))` : `assignProperty(${walk},${siteOf(link)},${value})`;
}

/** Statements for the general case of a write, whose result is borrowed. What it replaced waits in the pool. */
export function generalWrite(expression: string, value: Operand | null, result: Temp | null): string {
  return `${AT};${result === null ? expression : `${result.js}=retain(${expression})`};${briefFreeCode([value])}${DRAIN}`;
}

export function assignToChain(c: FunctionCompiler, chain: Chain, value: Operand, isUsed: boolean): Operand {
  const local = plainLocal(chain);
  if (local !== null) return assignToLocal(c, local, value, isUsed);
  const result = isUsed ? c.temp('any') : null;
  const operands = operandsOf(chain);
  const write = generalStore(c, chain, value);
  c.emit('ASSIGN', (optimizer) => {
    const general = generalWrite(write, value, result);
    const known = optimizer?.view(value) ?? value;
    const fast = optimizer && fastStore(optimizer, chain, known.type);
    if (fast === null) return general + briefFreeCode(operands) + CHECK;
    const keep = `${value instanceof Temp ? '' : retainCode('v', known.type)}${result === null ? '' : `${result.js}=v;${retainCode('v', known.type)}`}`;
    const frees = freeCode(...operands.map((operand) => optimizer!.view(operand)));
    const [check, end] = frees === '' ? [CHECK, ''] : ['', frees + CHECK];
    return `v=${peek(value)};if(${known instanceof Local ? 'v!==undefined&&' : ''}${fast.tests.join('&&')}){${fast.store}${keep}${releaseCode('x', AT, check)}}else{${general}${check}}${end}`;
  }, { operands: [value, ...operands], results: [result] });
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
  c.line = lineOfWrite(chain, target);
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
export function either(c: FunctionCompiler, condition: string, ifTrue: () => Operand, ifFalse: () => Operand, isFalse?: (fast: Optimizer) => boolean): Temp {
  const [otherwise, end] = [c.label(), c.label()];
  const result = c.temp('any');
  c.emit('JMPNZ', (fast) => (fast !== null && isFalse?.(fast) ? '' : `if(!(${condition}))`) + jumpMark(otherwise));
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
  if (local !== null) c.line = lineOfWrite(chain, target);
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
    c.line = lineOfWrite(chain, target);
    return assignToChain(c, chain, value, true);
  }, () => {
    c.free(...operandsOf(chain));
    return present;
  });
}
