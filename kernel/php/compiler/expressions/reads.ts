// Reading a chain, and testing it with `isset` and `empty`.
import type { Expression } from '../../syntax/ast.ts';
import type { LongStringCache } from '../../values/long-strings.ts';
import { js, type Js } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { Borrowed, Local, type Operand, peek, read, readQuietly, type Temp } from '../code/operands.ts';
import { RESULT, SCOPE } from '../code/registers.ts';
import { all, assign, type Condition, setting } from '../code/syntax.ts';
import { isObject, isReference, isSet } from '../code/value-tests.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileCallLike } from './calls.ts';
import {
  type Chain,
  frameOf,
  isCall,
  isNamed,
  isVariable,
  type Link,
  prepareChain,
  type Root,
  siteOf,
  stringCacheOf,
} from './chains.ts';
import { compileConjunction, negate, RESULT_TO_TRUTH, toBoolean } from './conditions.ts';
import { compileExpression } from './expression.ts';
import { fastElementOrCharacter, fastProperty, fastQuietElement, keepsSlot } from './fast-reads.ts';
import { cachedStatic } from './fast-walks.ts';
import { parentOf } from './places.ts';
import { withShortCircuit } from './short-circuit.ts';

export function dereference(c: FunctionCompiler, operand: Operand): Temp {
  return c.operation({ opcode: 'DEREF', operands: [operand], type: 'any', general: () => rt.deref(peek(operand)) });
}

function readStatic(c: FunctionCompiler, root: Root & { kind: 'static' }, quiet: boolean): Temp {
  const { cls, name, site } = root;
  c.line = root.line;
  return c.operation({
    opcode: 'FETCH_STATIC_PROP_R',
    operands: [name, cls],
    type: 'any',
    general: () => js`${site}.read(${peek(cls)}, ${read(name)}, ${SCOPE}, ${quiet})`,
    fastPath: (optimizer) => {
      const cached = cachedStatic(optimizer, root);
      return cached !== null && all(cached.test, isSet(assign(RESULT, rt.deref(js`${cached.cell}.value`))));
    },
  });
}

function readRoot(c: FunctionCompiler, root: Root, quiet: boolean): Operand {
  switch (root.kind) {
    case 'local':
      return root.local;
    case 'value':
      return root.mayBeRef ? dereference(c, root.operand) : root.operand;
    case 'static':
      return readStatic(c, root, quiet);
    case 'named': {
      const general = (): Js => rt.readNamed(frameOf(root), read(root.name), quiet);
      return c.operation({ opcode: 'FETCH_R', operands: [root.name], type: 'any', general });
    }
  }
}

function readProperty(c: FunctionCompiler, object: Operand, link: Link & { kind: 'property' }, quiet: boolean): Temp {
  return c.operation({
    opcode: 'FETCH_OBJ_R',
    operands: [link.operand, object],
    type: 'any',
    general: () => rt.fetchProperty(quiet ? readQuietly(object) : read(object), siteOf(link), quiet ? 'quiet' : 'read'),
    fastPath: (optimizer) => fastProperty(optimizer, object, link.site, (slot) => keepsSlot(optimizer, slot)),
    fastIsOwned: true,
    isProbed: true,
  });
}

function readElementQuietly(c: FunctionCompiler, container: Operand, offset: Operand): Temp {
  return c.operation({
    opcode: 'FETCH_DIM_IS',
    operands: [offset, container],
    type: 'any',
    general: () => rt.readElementQuietly(readQuietly(container), read(offset)),
    fastPath: (optimizer) => fastQuietElement(optimizer, container, offset),
  });
}

function readElement(c: FunctionCompiler, container: Operand, offset: Operand, cacheOf: () => LongStringCache): Temp {
  return c.operation({
    opcode: 'FETCH_DIM_R',
    operands: [offset, container],
    type: 'any',
    general: () => rt.readElement(read(container), read(offset)),
    fastPath: (optimizer) => fastElementOrCharacter(optimizer, container, offset, cacheOf),
    fastIsOwned: true,
    isProbed: true,
  });
}

function readLink(c: FunctionCompiler, container: Operand, chain: Chain, index: number, quiet: boolean): Operand {
  const link = chain.links[index];
  c.line = link.line;
  if (c.inInitializer) {
    const name = link.kind === 'dim' ? null : rt.toStr(read(link.operand));
    c.perform('CHECK_CONSTANT_FETCH', rt.checkConstantFetch(quiet ? readQuietly(container) : read(container), name));
  }
  if (link.kind === 'property') return readProperty(c, container, link, quiet);
  if (link.operand === null) {
    const general = (): Js => rt.refuse('Cannot use [] for reading');
    return c.operation({ opcode: 'FETCH_DIM_R', operands: [container], type: 'any', general });
  }
  const element = quiet
    ? readElementQuietly(c, container, link.operand)
    : readElement(c, container, link.operand, () => stringCacheOf(c, chain, index));
  c.noteOffset(link.operand);
  return element;
}

/** A plain variable comes back as it is, still to be read. */
export function readChain(c: FunctionCompiler, chain: Chain, quiet: boolean): Operand {
  let value = readRoot(c, chain.root, quiet);
  for (let index = 0; index < chain.links.length; index++) value = readLink(c, value, chain, index, quiet);
  return value;
}

/** As part of the current chain, so that a `?->` inside skips what follows too. */
export function compileVariable(c: FunctionCompiler, node: Expression, access: 'read' | 'quiet'): Operand {
  c.line = node.line;
  if (isCall(node)) return compileCallLike(c, node, 'value', access === 'quiet');
  return isVariable(node)
    ? readChain(c, prepareChain(c, node, access), access === 'quiet')
    : compileExpression(c, node);
}

function testValue(c: FunctionCompiler, operand: Operand, checkEmpty: boolean): Operand {
  const value = readQuietly(operand);
  if (!checkEmpty) return c.compute('ISSET_ISEMPTY_CV', 'bool', js`${value} !== null`, operand);
  return c.operation({
    opcode: 'ISSET_ISEMPTY_CV',
    operands: [operand],
    type: 'bool',
    general: () => rt.toBool(value),
    fastPath: () => isSet(assign(RESULT, rt.truthOf(value))),
  });
}

/** A condition that replaces the value in `result` with the test's outcome. */
function verdict(checkEmpty: boolean): Js {
  return checkEmpty ? RESULT_TO_TRUTH : setting(RESULT, js`result !== null`);
}

function testProperty(
  c: FunctionCompiler,
  object: Operand,
  link: Link & { kind: 'property' },
  checkEmpty: boolean,
): Operand {
  const value = readQuietly(object);
  const take = (slot: Js): Condition =>
    all(isSet(assign(RESULT, slot)), js`!${isReference(RESULT)}`, verdict(checkEmpty));
  return c.operation({
    opcode: 'ISSET_ISEMPTY_PROP_OBJ',
    operands: [link.operand, object],
    type: 'bool',
    general: () =>
      js`${isObject(value)} ? ${rt.testProperty(value, siteOf(link), checkEmpty)} : (${read(link.operand)}, false)`,
    fastPath: (optimizer) => fastProperty(optimizer, object, link.site, take),
  });
}

function testElement(c: FunctionCompiler, container: Operand, offset: Operand, checkEmpty: boolean): Operand {
  return c.operation({
    opcode: 'ISSET_ISEMPTY_DIM_OBJ',
    operands: [offset, container],
    type: 'bool',
    general: () => rt.hasElement(readQuietly(container), read(offset), checkEmpty),
    fastPath: (optimizer) => all(fastQuietElement(optimizer, container, offset), verdict(checkEmpty)),
  });
}

/** Whether it is set, and with `checkEmpty` also truthy. */
function testChain(c: FunctionCompiler, chain: Chain, checkEmpty: boolean): Operand {
  const last = chain.links.at(-1);
  const container = readChain(c, parentOf(chain), true);
  if (last === undefined) return testValue(c, container, checkEmpty);
  c.line = last.line;
  if (last.kind === 'property') return testProperty(c, container, last, checkEmpty);
  const outcome = testElement(c, container, last.operand!, checkEmpty);
  c.noteOffset(last.operand);
  return outcome;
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
  return compileConjunction(
    c,
    operands.map((operand) => () => compileTest(c, operand, false)),
  );
}

export function compileEmpty(c: FunctionCompiler, operand: Expression): Operand {
  return negate(c, compileTest(c, operand, true));
}

/** A variable that is not set counts as null, with no warning. */
export function quietTemp(c: FunctionCompiler, operand: Operand): Operand {
  if (!(operand instanceof Local)) return operand;
  const value = new Borrowed(readQuietly(operand), 'any');
  return c.operation({ opcode: 'QM_ASSIGN', operands: [], type: 'any', exact: () => value, general: () => value });
}
