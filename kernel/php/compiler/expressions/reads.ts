// Reading a chain, and testing it with `isset` and `empty`.
import type { StaticPropertySite } from '../../runtime/class-access.ts';
import type { Expression } from '../../syntax/ast.ts';
import { apart, Borrowed, constantOf, hasFields, isCountedType, isLikelyArray, isReference, Local, type Operand, peek, read, readQuietly } from '../code/operands.ts';
import type { Optimizer } from '../code/optimizer.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileCallLike } from './calls.ts';
import { cachedSlot, type Chain, isCall, isNamed, isVariable, type Link, positionOfKey, prepareChain, type Root, siteOf, stringCacheOf } from './chains.ts';
import { knownClass } from './classes.ts';
import { compileConjunction, negate, toBoolean } from './conditions.ts';
import { compileExpression } from './expression.ts';
import { withShortCircuit } from './short-circuit.ts';

/** While the `tests` hold, `cell` is that of this static property, and `mask` has the types that it takes with no check. */
export function cachedStatic(fast: Optimizer, { cls, name, site }: Root & { kind: 'static' }): { tests: string[]; cell: string; mask: string } | null {
  if (typeof constantOf(name) !== 'string') return null;
  const known = fast.resolved<StaticPropertySite>(site);
  if (known !== null && known.cls === knownClass(cls, fast)) return { tests: [], cell: fast.share(known.cell), mask: `${known.mask}` };
  return { tests: [`${site}.cls===${peek(cls)}`, `${site}.epoch===R.epoch`], cell: `${site}.cell`, mask: `${site}.mask` };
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
      const fast = (optimizer: Optimizer): string | null => {
        const cached = cachedStatic(optimizer, root);
        return cached && [...cached.tests, `(r=deref(${cached.cell}.value))!==undefined`].join('&&');
      };
      c.line = root.line;
      return c.operation({ opcode: 'FETCH_STATIC_PROP_R', operands: [name, cls], type: 'any', fast, slow: `${site}.read(${peek(cls)},${read(name)},scope,${quiet})` });
    }
  }
}

/** An expression for the slot of the array `x` at this offset. It is undefined if that is missing, or needs more care. */
function slotAt(fast: Optimizer, offset: Operand, position: string | undefined): string {
  if (position !== undefined) return `(${position}<0?undefined:x.values[p])`;
  if (fast.typeOf(offset) === 'string') return `((p=positionOfText(x,${peek(offset)}))<0?undefined:x.values[p])`;
  return `(typeof(p=${peek(offset)})==='number'&&x.keys===null?x.values[p]:(p=positionOf(x,p))<0?undefined:x.values[p])`;
}

const KEEP = `(${apart('r')}.rc++,true)`;

/** A condition that puts a slot in `r` and takes a count on it, unless it is not set, a reference or not of the kind expected. */
function keepsCode(fast: Optimizer, slot: string): string {
  const expected = fast.expected();
  if (expected === null) return `(r=${slot})!==undefined&&(typeof r!=='object'||r===null||${apart('r')}.typedBy===undefined&&${KEEP})`;
  return `(r=${slot},${expected.test('r')})${isCountedType(expected.type) ? `&&${KEEP}` : ''}`;
}

/** A condition that leaves the container in `x`. */
function isArrayCode(fast: Optimizer, container: Operand, mayBeText = false): string {
  if (fast.typeOf(container) === 'array') return `(x=${peek(container)},true)`;
  return mayBeText ? `typeof(x=${peek(container)})!=='string'&&${isLikelyArray('x')}` : isLikelyArray('x', peek(container));
}

/** It takes a count on the result. */
export function fastElement(fast: Optimizer, container: Operand, offset: Operand): string {
  const position = positionOfKey(fast, offset);
  if (fast.typeOf(container) === 'string') return `(x=${peek(container)},false)`;
  return `${isArrayCode(fast, container, position === undefined)}&&${keepsCode(fast, slotAt(fast, offset, position))}`;
}

/** A missing element counts as null. */
function fastQuietElement(fast: Optimizer, container: Operand, offset: Operand): string {
  const position = positionOfKey(fast, offset);
  const found = position === undefined ? `(r=lookUp(x,${peek(offset)}))!==undefined` : `(r=${position}<0?null:x.values[p],!${isReference('r')})`;
  return `${isArrayCode(fast, container)}&&${found}`;
}

/** An alternative to `fastElement`, which has left the container in `x`. */
function fastCharacter(offset: Operand, cache: string): string {
  return `||typeof x==='string'&&isSafe(p=${peek(offset)})&&p>=0&&p<x.length&&(r=${cache}.isIdle===true?x[p]:${cache}.characterAt(x,p),true)`;
}

/** A condition that leaves the operand in `x`. */
export function hasClass(fast: Optimizer, operand: Operand, cls: string): string {
  return fast.typeOf(operand) === 'object' ? `(x=${peek(operand)}).cls===${cls}` : `${hasFields('x', peek(operand))}&&${apart('x')}.cls===${cls}`;
}

function fastProperty(fast: Optimizer, container: Operand, site: string | null, take: (slot: string) => string): string | null {
  if (site === null) return null;
  const { cls, slot, known } = cachedSlot(fast, site);
  const isCached = hasClass(fast, container, cls);
  return `${known === null ? `(${isCached}||${site}.recall(x?.cls)===true)` : isCached}&&${take(`x.slots[${slot}]`)}`;
}

function readLink(c: FunctionCompiler, container: Operand, link: Link, quiet: boolean, stringCache: (fast: Optimizer) => string): Operand {
  const value = quiet ? readQuietly(container) : read(container);
  const operands = [link.operand, container];
  c.line = link.line;
  if (c.inInitializer) c.perform('CHECK_CONSTANT_FETCH', `checkConstantFetch(${value},${link.kind === 'dim' ? 'null' : `toStr(${read(link.operand)})`})`);
  if (link.kind === 'property') {
    const slow = `fetchProperty(${value},${siteOf(link)},${quiet ? '"quiet"' : '"read"'})`;
    const fast = (optimizer: Optimizer): string | null => fastProperty(optimizer, container, link.site, (slot) => keepsCode(optimizer, slot));
    return c.operation({ opcode: 'FETCH_OBJ_R', operands, type: 'any', fast, fastIsOwned: true, isProbed: true, slow });
  }
  const offset = link.operand;
  if (offset === null) return c.operation({ opcode: 'FETCH_DIM_R', operands, type: 'any', slow: 'refuse("Cannot use [] for reading")' });
  const fast = (optimizer: Optimizer): string => {
    if (quiet) return fastQuietElement(optimizer, container, offset);
    const mayBeCharacter = optimizer.typeOf(container) !== 'array' && optimizer.typeOf(offset) !== 'string' && (optimizer.expected()?.type ?? 'string') === 'string';
    return fastElement(optimizer, container, offset) + (mayBeCharacter ? fastCharacter(offset, stringCache(optimizer)) : '');
  };
  const slow = `${quiet ? 'readElementQuietly' : 'readElement'}(${value},${read(offset)})`;
  return c.operation({ opcode: 'FETCH_DIM_R', operands, type: 'any', fast, fastIsOwned: !quiet, isProbed: !quiet, slow });
}

/** A plain variable comes back as it is, still to be read. */
export function readChain(c: FunctionCompiler, chain: Chain, quiet: boolean): Operand {
  return chain.links.reduce((container, link, index) => readLink(c, container, link, quiet, (fast) => stringCacheOf(c, fast, chain, index)), readRoot(c, chain.root, quiet));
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
    return c.operation({ opcode: 'ISSET_ISEMPTY_CV', operands: [container], type: 'bool', fast: () => `(r=truthOf(${value}))!==undefined`, slow: `toBool(${value})` });
  }
  const operands = [last.operand, container];
  const verdict = checkEmpty ? '(r===true||r===false||(r=truthOf(r))!==undefined)' : '(r=r!==null,true)';
  c.line = last.line;
  if (last.kind === 'property') {
    const fast = (optimizer: Optimizer): string | null => fastProperty(optimizer, container, last.site, (slot) => `(r=${slot})!==undefined&&!${isReference('r')}&&${verdict}`);
    const slow = `${value} instanceof PhpObject?testProperty(${value},${siteOf(last)},${checkEmpty}):(${read(last.operand)},false)`;
    return c.operation({ opcode: 'ISSET_ISEMPTY_PROP_OBJ', operands, type: 'bool', fast, slow });
  }
  const fast = (optimizer: Optimizer): string => `${fastQuietElement(optimizer, container, last.operand!)}&&${verdict}`;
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
  return c.operation({ opcode: 'QM_ASSIGN', operands: [], type: 'any', exact: () => new Borrowed(readQuietly(operand), 'any'), slow: readQuietly(operand) });
}
