// Walking a chain in order to write to it. The whole walk is one instruction, so a fiber or a generator never suspends
// while a Place is held.
import type { FetchMode } from '../../runtime/classes/class.ts';
import type { ElementUse } from '../../runtime/operators/dimensions.ts';
import { request } from '../../runtime/request.ts';
import type { Expression } from '../../syntax/ast.ts';
import { alreadySynced, CHECK } from '../code/control.ts';
import { type Js, js, NOTHING, quote } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import type { Opcode } from '../code/opcodes.ts';
import {
  type Local,
  NULL,
  type Operand,
  peek,
  placeOfLocal,
  read,
  readLate,
  type Temp,
  UNDEFINED,
} from '../code/operands.ts';
import { releaseCode } from '../code/ownership.ts';
import { OLD, SCOPE } from '../code/registers.ts';
import { assign, statements, store } from '../code/syntax.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import {
  type Chain,
  frameOf,
  isCall,
  isNamed,
  type Link,
  operandsOf,
  plainLocal,
  prepareChain,
  siteOf,
} from './chains.ts';
import { isShortCircuited } from './short-circuit.ts';
import { writeThrough } from './temporary-roots.ts';

/** Refuses what cannot be written to (zend_ensure_writable_variable). */
export function checkWritable(c: FunctionCompiler, node: Expression): void {
  if (isCall(node)) c.fail(`Can't use ${node.kind === 'call' ? 'function' : 'method'} return value in write context`);
  if (isShortCircuited(node)) c.fail("Can't use nullsafe operator in write context");
  if (isNamed(node, 'GLOBALS')) c.fail('$GLOBALS can only be modified using the $GLOBALS[$name] = $value syntax');
}

export function offsetOf({ operand }: Link): Js {
  return operand === null ? UNDEFINED : read(operand);
}

export function lateOffsetOf({ operand }: Link): Js {
  return operand === null ? UNDEFINED : readLate(operand);
}

export function parentOf({ root, links }: Chain): Chain {
  return { root, links: links.slice(0, -1) };
}

/** The Place of a link that others follow. */
export function innerPlaceOf(chain: Chain, mode: FetchMode, use: ElementUse): Js {
  const place = placeOf(chain, mode, use);
  return chain.links.length < 2 ? place : rt.outlasting(place, mode, use);
}

/** The value whose property is about to be written. Like the next, it is for after SYNC. */
export function containerOf(chain: Chain, mode: FetchMode, warnsIfUnset = mode === 'readWrite'): Js {
  const { root, links } = chain;
  if (links.length === 0 && root.kind === 'value' && root.isWritable) return rt.deref(peek(root.operand));
  if (mode !== 'unset' && !request.profile.misuseThrows) {
    return rt.containerForWriting(innerPlaceOf(chain, mode, 'object'));
  }
  if (links.length === 0 && root.kind === 'local') return warnsIfUnset ? read(root.local) : peek(root.local);
  return js`${innerPlaceOf(chain, mode, 'object')}.value`;
}

/** An expression for the Place that the chain ends at. `whole` says that it is itself assigned. */
export function placeOf(chain: Chain, mode: FetchMode, use: ElementUse, whole = false): Js {
  const { root } = chain;
  const link = chain.links.at(-1);
  if (link?.kind === 'property') {
    return rt.propertyPlace(containerOf(parentOf(chain), mode, mode !== 'write'), siteOf(link), mode);
  }
  if (link !== undefined) {
    return rt.elementPlace(innerPlaceOf(parentOf(chain), mode, 'array'), offsetOf(link), mode, use);
  }
  switch (root.kind) {
    case 'local':
      return placeOfLocal(root.local, mode);
    case 'named':
      return rt.namedPlace(frameOf(root), read(root.name), mode, whole);
    case 'static':
      return js`${root.site}.place(${peek(root.cls)}, ${read(root.name)}, ${SCOPE}, ${quote(mode)}, ${whole})`;
    case 'value':
      return root.isWritable
        ? rt.temporaryPlace(peek(root.operand))
        : rt.refuse('Cannot use temporary expression in write context');
  }
}

/**
 * The container or the place that the last link is written to. Zend gets there by earlier instructions, and if one of
 * those throws, the assigned value is released in its turn among the other temporaries. To match that, this emits an
 * empty instruction, and the walk runs with the frame pointing at it.
 */
export function walkToLastLink(c: FunctionCompiler, chain: Chain, mode: FetchMode, wantsPlace = false): Js {
  const parent = parentOf(chain);
  const use = chain.links.at(-1)!.kind === 'property' ? 'object' : 'array';
  const walk = use === 'object' && !wantsPlace ? containerOf(parent, mode) : innerPlaceOf(parent, mode, use);
  if (parent.links.length === 0 && parent.root.kind !== 'static') return walk;
  c.emit('FETCH_W', NOTHING);
  // The frame is up to date already. A SYNC inside the walk would point it at the later instruction again.
  return js`(frame.pc--, place = ${alreadySynced(walk)}, frame.pc++, place)`;
}

/** An expression that makes the variable a reference, and gives that, borrowed. */
export function makeReference(c: FunctionCompiler, local: Local): Js {
  const slot = c.referenceSlot(local);
  return assign(slot, rt.asRef(slot));
}

export function referenceToLocal(c: FunctionCompiler, local: Local): Temp {
  const result = c.temp('any');
  c.emit('MAKE_REF', js`${assign(result, makeReference(c, local))}.rc++;`, { results: [result] });
  return result;
}

/** An owned reference to the end of the chain. */
export function referenceTo(c: FunctionCompiler, chain: Chain): Temp {
  const local = plainLocal(chain);
  if (local !== null) return referenceToLocal(c, local);
  return writeThrough(c, chain, 'write', true, (rest) => {
    const general = (): Js => rt.refOfPlace(placeOf(rest, 'write', 'reference'));
    return c.operation({ opcode: 'MAKE_REF', operands: operandsOf(rest), type: 'any', general });
  }) as Temp;
}

export function compileReference(c: FunctionCompiler, node: Expression): Temp {
  if (isShortCircuited(node)) c.fail('Cannot take reference of a nullsafe chain');
  return referenceTo(c, prepareChain(c, node, 'write'));
}

function unsetLocalCode({ slot }: Local): Js {
  return statements(store(OLD, slot), store(slot, UNDEFINED), releaseCode(OLD), CHECK);
}

export function compileUnset(c: FunctionCompiler, node: Expression): void {
  checkWritable(c, node);
  if (isNamed(node, 'this')) c.fail('Cannot unset $this');
  if (node.kind === 'dim' && node.offset === null && isNamed(node.base, 'GLOBALS')) {
    c.fail('Cannot use [] for unsetting');
  }
  writeThrough(c, prepareChain(c, node, 'unset'), 'unset', false, (chain) => unsetChain(c, chain));
}

function unsetChain(c: FunctionCompiler, chain: Chain): Operand {
  const { root } = chain;
  const link = chain.links.at(-1);
  const unset = (opcode: Opcode, expression: Js): void => c.perform(opcode, expression, ...operandsOf(chain));
  if (link?.kind === 'dim') {
    unset('UNSET_DIM', rt.unsetElement(innerPlaceOf(parentOf(chain), 'unset', 'array'), offsetOf(link)));
    c.noteOffset(link.operand);
  } else if (link !== undefined) {
    unset('UNSET_OBJ', rt.removeProperty(containerOf(parentOf(chain), 'unset'), siteOf(link)));
  } else if (root.kind === 'local') c.emit('UNSET_CV', unsetLocalCode(root.local));
  else if (root.kind === 'named') unset('UNSET_VAR', rt.unsetNamed(frameOf(root), read(root.name)));
  else if (root.kind === 'static') unset('UNSET_STATIC_PROP', rt.refuseStaticUnset(peek(root.cls), read(root.name)));
  return NULL;
}
