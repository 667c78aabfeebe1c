// Reading a chain, and testing it with `isset` and `empty`.
import type { Expression } from '../../syntax/ast.ts';
import { constantOf, isLikelyArray, isReference, KEEPS_PLAIN, Local, NULL, type Operand, peek, read, readQuietly } from '../code/operands.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileCallLike } from './calls.ts';
import { type Chain, isCall, isNamed, isVariable, type Link, prepareChain, type Root, siteOf, stringCacheOf } from './chains.ts';
import { compileConjunction, negate, toBoolean } from './conditions.ts';
import { compileExpression } from './expression.ts';
import { withShortCircuit } from './short-circuit.ts';

/** A condition that holds while the site's cell is that of this static property. */
export function staticCacheTest({ cls, name, site }: Root & { kind: 'static' }): string | null {
  return typeof constantOf(name) === 'string' ? `${site}.cls===${peek(cls)}&&${site}.epoch===R.epoch` : null;
}

function readRoot(c: FunctionCompiler, root: Root, quiet: boolean): Operand {
  switch (root.kind) {
    case 'local': return root.local;
    case 'value':
      return root.mayBeRef ? c.operation({ opcode: 'DEREF', operands: [root.operand], type: 'any', slow: `deref(${peek(root.operand)})` }) : root.operand;
    case 'named':
      return c.operation({ opcode: 'FETCH_R', operands: [root.name], type: 'any', slow: `readNamed(${root.isGlobal ? 'null' : 'f'},${read(root.name)},${quiet})` });
    case 'static': {
      const { cls, name, site } = root;
      const isCached = staticCacheTest(root);
      c.line = root.line;
      return c.operation({
        opcode: 'FETCH_STATIC_PROP_R', operands: [name, cls], type: 'any', fast: isCached && `${isCached}&&(r=deref(${site}.cell.value))!==undefined`,
        slow: `${site}.read(${peek(cls)},${read(name)},scope,${quiet})`,
      });
    }
  }
}

/** An expression for the slot of the array `x` at this offset. It is undefined if that is missing, or needs more care. */
function slotAt(offset: Operand, position: string | undefined): string {
  if (position !== undefined) return `(${position}<0?undefined:x.values[p])`;
  return `(typeof(p=${peek(offset)})==='number'&&x.keys===null?x.values[p]:(p=positionOf(x,p))<0?undefined:x.values[p])`;
}

/** It takes a count on the result. */
export function fastElement(container: Operand, offset: Operand, position: string | undefined): string {
  const isArray = position === undefined ? `typeof(x=${peek(container)})!=='string'&&${isLikelyArray('x')}` : isLikelyArray(`(x=${peek(container)})`);
  return `${isArray}&&(r=${slotAt(offset, position)})!==undefined&&${KEEPS_PLAIN}`;
}

/** A missing element counts as null. */
function fastQuietElement(container: Operand, offset: Operand, position: string | undefined): string {
  const found = position === undefined ? `(r=lookUp(x,${peek(offset)}))!==undefined` : `(r=${position}<0?null:x.values[p],!${isReference('r')})`;
  return `${isLikelyArray(`(x=${peek(container)})`)}&&${found}`;
}

/** An alternative to `fastElement`, which has left the container in `x`. */
function fastCharacter(offset: Operand, stringCache: () => string): string {
  if (typeof constantOf(offset) === 'string') return '';
  const cache = stringCache();
  return `||typeof x==='string'&&isSafe(p=${peek(offset)})&&p>=0&&p<x.length&&(r=${cache}.isIdle===true?x[p]:${cache}.characterAt(x,p),true)`;
}

function fastProperty(container: Operand, site: string | null, isUsable: string): string | null {
  return site && `(x=${peek(container)})?.cls===${site}.cls&&(r=x.slots[${site}.slot])!==undefined&&${isUsable}`;
}

function readLink(c: FunctionCompiler, container: Operand, link: Link, quiet: boolean, stringCache: () => string): Operand {
  const value = quiet ? readQuietly(container) : read(container);
  const operands = [link.operand, container];
  c.line = link.line;
  if (c.inInitializer) c.perform('CHECK_CONSTANT_FETCH', `checkConstantFetch(${value},${link.kind === 'dim' ? 'null' : `toStr(${read(link.operand)})`})`);
  if (link.kind === 'property') {
    const slow = `fetchProperty(${value},${siteOf(link)},${quiet ? '"quiet"' : '"read"'})`;
    return c.operation({ opcode: 'FETCH_OBJ_R', operands, type: 'any', fast: fastProperty(container, link.site, KEEPS_PLAIN), fastIsOwned: true, slow });
  }
  const offset = link.operand;
  if (offset === null) return c.operation({ opcode: 'FETCH_DIM_R', operands, type: 'any', slow: 'refuse("Cannot use [] for reading")' });
  const fast = quiet
    ? fastQuietElement(container, offset, link.position)
    : fastElement(container, offset, link.position) + fastCharacter(offset, stringCache);
  return c.operation({ opcode: 'FETCH_DIM_R', operands, type: 'any', fast, fastIsOwned: !quiet, slow: `${quiet ? 'readElementQuietly' : 'readElement'}(${value},${read(offset)})` });
}

/** A plain variable comes back as it is, still to be read. */
export function readChain(c: FunctionCompiler, chain: Chain, quiet: boolean): Operand {
  return chain.links.reduce((container, link, index) => readLink(c, container, link, quiet, () => stringCacheOf(c, chain, index)), readRoot(c, chain.root, quiet));
}

/** As part of the current chain, so that a `?->` inside skips what follows too. */
export function compileVariable(c: FunctionCompiler, node: Expression, access: 'read' | 'quiet'): Operand {
  c.line = node.line;
  if (isCall(node)) return compileCallLike(c, node, 'value', access === 'quiet');
  return isVariable(node) ? readChain(c, prepareChain(c, node, access), access === 'quiet') : compileExpression(c, node);
}

/** Whether it is set, and with `checkEmpty` also truthy. */
function testChain(c: FunctionCompiler, { root, links }: Chain, checkEmpty: boolean): Operand {
  const last = links.at(-1);
  const container = readChain(c, { root, links: links.slice(0, -1) }, true);
  const value = readQuietly(container);
  if (last === undefined) {
    if (!checkEmpty) return c.compute('ISSET_ISEMPTY_CV', 'bool', `${value}!==null`, container);
    return c.operation({ opcode: 'ISSET_ISEMPTY_CV', operands: [container], type: 'bool', slow: `toBool(${value})` });
  }
  const operands = [last.operand, container];
  const verdict = checkEmpty ? '!Number.isNaN(r)&&(r=toBool(r),true)' : '(r=r!==null,true)';
  c.line = last.line;
  if (last.kind === 'property') {
    const fast = fastProperty(container, last.site, `!${isReference('r')}`);
    const slow = `${value} instanceof PhpObject?testProperty(${value},${siteOf(last)},${checkEmpty}):(${read(last.operand)},false)`;
    return c.operation({ opcode: 'ISSET_ISEMPTY_PROP_OBJ', operands, type: 'bool', fast: fast && `${fast}&&${verdict}`, slow });
  }
  const fast = `${fastQuietElement(container, last.operand!, last.position)}&&${verdict}`;
  return c.operation({ opcode: 'ISSET_ISEMPTY_DIM_OBJ', operands, type: 'bool', fast, slow: `hasElement(${value},${read(last.operand!)},${checkEmpty})` });
}

function compileTest(c: FunctionCompiler, node: Expression, checkEmpty: boolean): Operand {
  if (!isVariable(node)) {
    if (checkEmpty) return toBoolean(c, compileExpression(c, node));
    c.fail('Cannot use isset() on the result of an expression (you can use "null !== expression" instead)');
  }
  if (isNamed(node, 'GLOBALS')) return c.constant(true);
  if (node.kind === 'dim' && isNamed(node.base, 'GLOBALS') && node.offset === null) c.fail('Cannot use [] for reading');
  return withShortCircuit(c, c.constant(false), () => testChain(c, prepareChain(c, node, 'quiet'), checkEmpty));
}

export function compileIsset(c: FunctionCompiler, operands: Expression[]): Operand {
  return compileConjunction(c, operands.map((operand) => () => compileTest(c, operand, false)));
}

export function compileEmpty(c: FunctionCompiler, operand: Expression): Operand {
  return negate(c, compileTest(c, operand, true));
}

/** A variable that is not set counts as null, with no warning. */
export function quietTemp(c: FunctionCompiler, operand: Operand): Operand {
  if (!(operand instanceof Local)) return operand;
  return c.operation({ opcode: 'QM_ASSIGN', operands: [], type: 'any', fast: `(r=${readQuietly(operand)},true)`, slow: NULL.js });
}
