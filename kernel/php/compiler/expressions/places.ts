// Walking a chain in order to write. The whole walk is part of one instruction, so no place is ever held across a suspension.
import type { FetchMode } from '../../runtime/class.ts';
import type { ElementUse } from '../../runtime/dimensions.ts';
import { request } from '../../runtime/request.ts';
import type { Expression } from '../../syntax/ast.ts';
import { AT, CHECK, quote } from '../code/marks.ts';
import { isLikelyArray, isLikelyObject, type Local, type Operand, peek, read, readLate, releaseCode, type Temp } from '../code/operands.ts';
import type { Optimizer } from '../code/optimizer.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { cachedSlot, type Chain, isCall, isNamed, type Link, operandsOf, plainLocal, positionOfKey, prepareChain, siteOf } from './chains.ts';
import { cachedStatic } from './reads.ts';
import { isShortCircuited } from './short-circuit.ts';

/** zend_ensure_writable_variable */
export function checkWritable(c: FunctionCompiler, node: Expression): void {
  if (isCall(node)) c.fail(`Can't use ${node.kind === 'call' ? 'function' : 'method'} return value in write context`);
  if (isShortCircuited(node)) c.fail("Can't use nullsafe operator in write context");
  if (isNamed(node, 'GLOBALS')) c.fail('$GLOBALS can only be modified using the $GLOBALS[$name] = $value syntax');
}

export function offsetOf({ operand }: Link): string {
  return operand === null ? 'undefined' : read(operand);
}

export function lateOffsetOf({ operand }: Link): string {
  return operand === null ? 'undefined' : readLate(operand);
}

export function parentOf({ root, links }: Chain): Chain {
  return { root, links: links.slice(0, -1) };
}

/** The value whose property is about to be written. Like the next, it is for after AT. */
export function containerOf(chain: Chain, mode: FetchMode, warnsIfUnset = mode === 'readWrite'): string {
  const { root, links } = chain;
  if (links.length === 0 && root.kind === 'value' && root.isWritable) return `deref(${peek(root.operand)})`;
  if (mode !== 'unset' && !request.profile.misuseThrows) return `containerForWriting(${placeOf(chain, mode, 'object')})`;
  if (links.length === 0 && root.kind === 'local') return warnsIfUnset ? read(root.local) : peek(root.local);
  return `${placeOf(chain, mode, 'object')}.value`;
}

/** An expression for the Place that the chain ends at. `whole` says that it is itself assigned. */
export function placeOf(chain: Chain, mode: FetchMode, use: ElementUse, whole = false): string {
  const { root } = chain;
  const link = chain.links.at(-1);
  if (link?.kind === 'property') return `propertyPlace(${containerOf(parentOf(chain), mode, mode !== 'write')},${siteOf(link)},${quote(mode)})`;
  if (link !== undefined) return `elementPlace(${placeOf(parentOf(chain), mode, 'array')},${offsetOf(link)},${quote(mode)},${quote(use)})`;
  switch (root.kind) {
    case 'local': return `variablePlace(f,${root.local.index},${quote(mode)})`;
    case 'named': return `namedPlace(${root.isGlobal ? 'null' : 'f'},${read(root.name)},${quote(mode)},${whole})`;
    case 'static': return `${root.site}.place(${peek(root.cls)},${read(root.name)},scope,${quote(mode)},${whole})`;
    case 'value': return root.isWritable ? `temporaryPlace(${peek(root.operand)})` : 'refuse("Cannot use temporary expression in write context")';
  }
}

/**
 * The container or the place that the last link is written to. Zend gets there by earlier instructions, and if one of those throws,
 * the assigned value is released in its turn among the other temporaries. So the walk runs under a step of its own, which this emits.
 */
export function walkToLastLink(c: FunctionCompiler, chain: Chain, mode: FetchMode): string {
  const parent = parentOf(chain);
  const walk = chain.links.at(-1)!.kind === 'property' ? containerOf(parent, mode) : placeOf(parent, mode, 'array');
  if (parent.links.length === 0 && parent.root.kind !== 'static') return walk;
  c.emit('FETCH_W', '');
  // The frame is up to date already, and an AT in the walk would put it back on the later step.
  return `(f.pc--,c=${walk.replaceAll(AT, '0')},f.pc++,c)`;
}

/** The common case of a walk: if all `tests` hold, `slot` is an assignable expression for its end. They use `x`, `h` and `p`. */
export interface FastPlace { tests: string[]; slot: string }

/** Tests that leave in `x` the array at the end of the chain, unshared. */
export function fastArray(fast: Optimizer, chain: Chain): string[] | null {
  const place = fastPlace(fast, chain);
  if (place === null) return null;
  const { tests, slot } = place;
  return [...tests, `(${isLikelyArray('x', slot)}&&x.rc===1||(x=deref(${slot}=unshared(x)))instanceof PhpArray)`];
}

/** Tests that leave in `x` the object at the end of the chain. */
export function fastObject(fast: Optimizer, chain: Chain): string[] | null {
  const { root, links } = chain;
  const link = links.at(-1);
  if (link === undefined && (root.kind === 'value' || root.kind === 'local')) {
    const operand = root.kind === 'value' ? root.operand : root.local;
    return [fast.typeOf(operand) === 'object' ? `(x=${peek(operand)},true)` : isLikelyObject('x', peek(operand))];
  }
  if (link?.kind === 'property') {
    const tests = fastObject(fast, parentOf(chain));
    if (tests === null || link.site === null) return null;
    const { cls, slot } = cachedSlot(fast, link.site);
    return [...tests, `x.cls===${cls}`, isLikelyObject('x', `x.slots[${slot}]`)];
  }
  const place = fastPlace(fast, chain);
  return place && [...place.tests, isLikelyObject('x', place.slot)];
}

export function fastPlace(fast: Optimizer, chain: Chain): FastPlace | null {
  const { root } = chain;
  const link = chain.links.at(-1);
  if (link === undefined) {
    if (root.kind === 'local') return { tests: [], slot: root.local.slot };
    const cached = root.kind === 'static' ? cachedStatic(fast, root) : null;
    return cached && { tests: [...cached.tests, `${cached.mask}!==0`], slot: `${cached.cell}.value` };
  }
  if (link.kind === 'property') {
    const tests = fastObject(fast, parentOf(chain));
    const { site } = link;
    if (tests === null || site === null) return null;
    const { cls, slot, known } = cachedSlot(fast, site);
    if (known?.writableClass && !known.isReadonly) return { tests: [...tests, `x.cls===${cls}`, '(h=x.slots,true)'], slot: `h[${slot}]` };
    return { tests: [...tests, `x.cls===${site}.writableClass`, `${site}.isReadonly===false`, `(h=x.slots,p=${site}.slot,true)`], slot: 'h[p]' };
  }
  const tests = link.operand && fastArray(fast, parentOf(chain));
  const position = positionOfKey(fast, link.operand);
  if (tests !== null && position !== undefined) return { tests: [...tests, `${position}>=0`, '(h=x.values,true)'], slot: 'h[p]' };
  return tests && { tests: [...tests, `(h=x.values,typeof(p=${peek(link.operand!)})==='number'&&x.keys===null?h[p]!==undefined:(p=positionOf(x,p))>=0)`], slot: 'h[p]' };
}

/** An expression that makes the variable a reference, and gives that, borrowed. */
export function makeReference(c: FunctionCompiler, local: Local): string {
  const slot = c.referenceSlot(local);
  return `(${slot}=asRef(${slot}))`;
}

export function referenceToLocal(c: FunctionCompiler, local: Local): Temp {
  const result = c.temp('any');
  c.emit('MAKE_REF', `(${result.js}=${makeReference(c, local)}).rc++;`, { results: [result] });
  return result;
}

/** An owned reference to the end of the chain. */
export function referenceTo(c: FunctionCompiler, chain: Chain): Temp {
  const local = plainLocal(chain);
  if (local !== null) return referenceToLocal(c, local);
  return c.operation({ opcode: 'MAKE_REF', operands: operandsOf(chain), type: 'any', slow: `refOfPlace(${placeOf(chain, 'write', 'reference')})` });
}

export function compileReference(c: FunctionCompiler, node: Expression): Temp {
  if (isShortCircuited(node)) c.fail('Cannot take reference of a nullsafe chain');
  return referenceTo(c, prepareChain(c, node, 'write'));
}

export function compileUnset(c: FunctionCompiler, node: Expression): void {
  checkWritable(c, node);
  if (isNamed(node, 'this')) c.fail('Cannot unset $this');
  if (node.kind === 'dim' && node.offset === null && isNamed(node.base, 'GLOBALS')) c.fail('Cannot use [] for unsetting');
  const chain = prepareChain(c, node, 'unset');
  const { root } = chain;
  const link = chain.links.at(-1);
  const operands: (Operand | null)[] = operandsOf(chain);
  if (link?.kind === 'dim') c.perform('UNSET_DIM', `unsetElement(${placeOf(parentOf(chain), 'unset', 'array')},${offsetOf(link)})`, ...operands);
  else if (link !== undefined) c.perform('UNSET_OBJ', `removeProperty(${containerOf(parentOf(chain), 'unset')},${siteOf(link)})`, ...operands);
  else if (root.kind === 'local') c.emit('UNSET_CV', `x=${root.local.slot};${root.local.slot}=undefined;${releaseCode('x')}${CHECK}`);
  else if (root.kind === 'named') c.perform('UNSET_VAR', `unsetNamed(${root.isGlobal ? 'null' : 'f'},${read(root.name)})`, ...operands);
  else if (root.kind === 'static') c.perform('UNSET_STATIC_PROP', `refuseStaticUnset(${peek(root.cls)},${read(root.name)})`, ...operands);
}
