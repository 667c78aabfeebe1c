// A chain is a variable with the elements and properties that follow it, such as `$a[$i]->b`. As in Zend, every offset
// and name is evaluated first, and only then is the chain walked, to read or to write (zend_delayed_compile_var).
import { StaticPropertySite } from '../../runtime/classes/class-access.ts';
import { compileWarning, E_WARNING } from '../../runtime/errors/diagnostics.ts';
import { PropertySite } from '../../runtime/objects/property-access.ts';
import { request } from '../../runtime/request.ts';
import { ensureSuperglobal, isSuperglobal } from '../../runtime/symbols/superglobals.ts';
import type { Call, Expression, ExpressionOf, MethodCall, StaticCall } from '../../syntax/ast.ts';
import { PhpArray } from '../../values/array.ts';
import { longStringCache, type LongStringCache } from '../../values/long-strings.ts';
import { SYNC } from '../code/control.ts';
import { type Definition, js, type Js } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { borrow, Borrowed, constantOf, Local, NULL, type Operand, read, THIS } from '../code/operands.ts';
import { FRAME, SCOPE, SELF } from '../code/registers.ts';
import { run, statements, when } from '../code/syntax.ts';
import { isObject } from '../code/value-tests.ts';
import { deprecate } from '../declarations/errors.ts';
import { fold } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileCallLike } from './calls.ts';
import { compileClassReference } from './classes.ts';
import { compileExpression, givesVariable } from './expression.ts';
import { readChain } from './reads.ts';
import { skipIfNull } from './short-circuit.ts';

export type VariableNode = ExpressionOf<'variable' | 'dim' | 'property' | 'staticProperty'>;

export type Root =
  | { kind: 'local'; local: Local }
  /** `$this`, or an expression's result. That of a call may be a reference, if `mayBeRef`. */
  | { kind: 'value'; operand: Operand; mayBeRef: boolean; isWritable: boolean }
  | { kind: 'named'; name: Operand; isGlobal: boolean }
  | { kind: 'static'; cls: Operand; name: Operand; site: Definition<StaticPropertySite>; line: number };

export type Link =
  | { kind: 'dim'; operand: Operand | null; line: number }
  /** `site` is null for a name that is only known at run time. */
  | { kind: 'property'; operand: Operand; site: Definition<PropertySite> | null; line: number };

export interface Chain {
  root: Root;
  links: Link[];
}

/** `either` is an argument that may turn out to be passed by reference. */
export type Access = 'read' | 'quiet' | 'write' | 'unset' | 'either';

export function isVariable(node: Expression): node is VariableNode {
  return node.kind === 'variable' || node.kind === 'dim' || node.kind === 'property' || node.kind === 'staticProperty';
}

export function isCall(node: Expression): node is Expression & (Call | MethodCall | StaticCall) {
  return node.kind === 'call' || node.kind === 'methodCall' || node.kind === 'staticCall';
}

export function isNamed(node: Expression, name: string): boolean {
  return (
    node.kind === 'variable' &&
    (typeof node.name === 'string' ? node.name : node.name.kind === 'string' && node.name.value) === name
  );
}

const REQUIRE_THIS = when(js`${SELF}?.handle === undefined`, statements(SYNC, run(rt.thisOf(FRAME))));
const THIS_OR_NULL = new Borrowed(js`(${isObject(SELF)} ? ${SELF} : null)`, 'any');

export function fetchThis(c: FunctionCompiler): Borrowed {
  c.body.usesThis = true;
  // Under `declare(ticks)`, the statement `$this;` needs an instruction, or it would not tick.
  if (!c.body.hasThis || c.context.unit.ticks) c.emit('FETCH_THIS', REQUIRE_THIS);
  return THIS;
}

function valueRoot(operand: Operand, isWritable: boolean, mayBeRef = false): Chain {
  return { root: { kind: 'value', operand, mayBeRef, isWritable }, links: [] };
}

function localChain(local: Local): Chain {
  return { root: { kind: 'local', local }, links: [] };
}

/** The variable, if the chain is nothing more. */
export function plainLocal({ root, links }: Chain): Local | null {
  return root.kind === 'local' && links.length === 0 ? root.local : null;
}

function propertyLink(c: FunctionCompiler, name: Operand): Link {
  const text = constantOf(name);
  return {
    kind: 'property',
    operand: name,
    site: typeof text === 'string' ? c.define((scope) => new PropertySite(text, scope)) : null,
    line: c.line,
  };
}

export function thisPropertyChain(c: FunctionCompiler, name: string): Chain {
  return { ...valueRoot(fetchThis(c), true), links: [propertyLink(c, c.constant(name))] };
}

/** Only after SYNC. */
export function siteOf(link: Link & { kind: 'property' }): Js {
  return link.site ?? rt.PropertySite.create(read(link.operand), SCOPE);
}

/** The frame whose variable a `$$name` is. A global has none. */
export function frameOf({ isGlobal }: Root & { kind: 'named' }): Js {
  return isGlobal ? NULL : FRAME;
}

/** PHP 8.5 deprecates reading `$http_response_header` in a function that has not mentioned it before. */
function noteResponseHeader(c: FunctionCompiler, access: Access): void {
  if (access !== 'read' || !request.profile.deprecatesResponseHeaderVariable) return;
  if (c.body.variableNames.includes('http_response_header')) return;
  deprecate(
    'The predefined locally scoped $http_response_header variable is deprecated, ' +
      'call http_get_last_response_headers() instead',
    c.context,
    c.line,
  );
}

function prepareVariable(c: FunctionCompiler, node: ExpressionOf<'variable'>, access: Access): Chain {
  if (node.isDollarBrace && request.profile.deprecatesDollarBrace) {
    const [old, advice] =
      typeof node.name === 'string' ? ['${var}', '{$var}'] : ['${expr} (variable variables)', '{${expr}}'];
    deprecate(`Using ${old} in strings is deprecated, use ${advice} instead`, c.context, node.line);
  }
  const folded = typeof node.name === 'string' ? node.name : fold(node.name, c.context);
  const name = typeof folded === 'number' && Number.isSafeInteger(folded) ? `${folded}` : folded;
  if (typeof name !== 'string') {
    c.body.usesTable = c.body.usesThis = true;
    return { root: { kind: 'named', name: compileExpression(c, node.name as Expression), isGlobal: false }, links: [] };
  }
  if (name === 'this' && access === 'quiet') {
    c.body.usesThis = true;
    return valueRoot(THIS_OR_NULL, true);
  }
  if (name === 'this') return valueRoot(fetchThis(c), true);
  if (name === 'GLOBALS') {
    return valueRoot(
      c.operation({ opcode: 'FETCH_GLOBALS', operands: [], type: 'array', general: () => rt.globalsArray() }),
      true,
    );
  }
  if (name === 'http_response_header') noteResponseHeader(c, access);
  if (!isSuperglobal(name)) return localChain(c.local(name));
  ensureSuperglobal(name);
  return { root: { kind: 'named', name: c.constant(name), isGlobal: true }, links: [] };
}

/** An instruction that throws, where an older PHP would keep a `$GLOBALS` that is no copy. Otherwise null. */
export function refusalOfLiveGlobals(c: FunctionCompiler, node: Expression): Operand | null {
  if (!isNamed(node, 'GLOBALS') || request.profile.globalsAreCopied) return null;
  return c.operation({ opcode: 'FETCH_GLOBALS', operands: [], type: 'array', general: () => rt.refuseLiveGlobals() });
}

/** Only a variable, or what a real call returns, can be written through. */
function prepareBase(c: FunctionCompiler, base: Expression, access: Access): Chain {
  if (access !== 'write' && access !== 'unset') return prepareChain(c, base, isNamed(base, 'this') ? 'read' : access);
  if (!isVariable(base) && !isCall(base) && base.kind !== 'clone') {
    c.fail('Cannot use temporary expression in write context');
  }
  const chain = prepareChain(c, base, access);
  const { root, links } = chain;
  if (root.kind === 'value' && !root.isWritable && links.length === 0) {
    c.fail('Cannot use result of built-in function in write context');
  }
  return chain;
}

function prepareDim(c: FunctionCompiler, { base, offset }: ExpressionOf<'dim'>, access: Access): Chain {
  if (isNamed(base, 'GLOBALS')) {
    if (offset === null) c.fail('Cannot append to $GLOBALS');
    return { root: { kind: 'named', name: compileExpression(c, offset), isGlobal: true }, links: [] };
  }
  const chain = prepareBase(c, base, access);
  if (offset === null && (access === 'read' || access === 'quiet')) c.fail('Cannot use [] for reading');
  if (offset === null && access === 'unset') c.fail('Cannot use [] for unsetting');
  const operand = offset === null ? null : compileExpression(c, offset);
  chain.links.push({ kind: 'dim', operand, line: c.line });
  return chain;
}

function prepareProperty(
  c: FunctionCompiler,
  { base, name, nullsafe }: ExpressionOf<'property'>,
  access: Access,
): Chain {
  const quiet = access === 'quiet';
  let chain = prepareBase(c, base, access);
  if (nullsafe) {
    const object = skipIfNull(c, readChain(c, chain, quiet), quiet);
    chain = object instanceof Local ? localChain(object) : valueRoot(object, false);
  }
  const operand = compileExpression(c, name);
  const constant = constantOf(operand);
  if (constant instanceof PhpArray) {
    compileWarning(E_WARNING, 'Array to string conversion', c.context.unit.file, c.line);
  }
  chain.links.push(propertyLink(c, constant instanceof PhpArray ? c.constant('Array') : operand));
  return chain;
}

export function prepareChain(c: FunctionCompiler, node: Expression, access: Access): Chain {
  c.line = node.line;
  switch (node.kind) {
    case 'variable':
      return prepareVariable(c, node, access);
    case 'dim':
      return prepareDim(c, node, access);
    case 'property':
      return prepareProperty(c, node, access);
    case 'staticProperty': {
      const cls = compileClassReference(c, node.class, true);
      const name = compileExpression(c, node.name);
      return {
        root: { kind: 'static', cls, name, site: c.define(() => new StaticPropertySite()), line: c.line },
        links: [],
      };
    }
    case 'call':
    case 'methodCall':
    case 'staticCall': {
      const mayBeRef = access !== 'read' && access !== 'quiet';
      const result = compileCallLike(c, node, mayBeRef ? 'reference' : 'value', access === 'quiet');
      return valueRoot(result, c.instructions.at(-1)!.opcode === 'RESULT', mayBeRef);
    }
    default: {
      const value = compileExpression(c, node);
      return value instanceof Local ? localChain(value) : valueRoot(value, givesVariable(node));
    }
  }
}

/** The line of the instruction that writes to the end of the chain: that of its last step, if it has one. */
export function lineOfWrite({ root, links }: Chain, target: Expression): number {
  return links.at(-1)?.line ?? (root.kind === 'static' ? root.line : target.line);
}

function rootOperands(root: Root): Operand[] {
  if (root.kind === 'local') return [];
  if (root.kind === 'value') return [root.operand];
  return root.kind === 'named' ? [root.name] : [root.name, root.cls];
}

/** In the order in which an instruction that walks the whole chain frees them. */
export function operandsOf({ root, links }: Chain): (Operand | null)[] {
  return [...links.map(({ operand }) => operand), ...rootOperands(root)];
}

/** The same chain, for a walk that leaves its temporaries live. */
export function borrowChain({ root, links }: Chain): Chain {
  const borrowedLinks = links.map((link) => ({ ...link, operand: link.operand && borrow(link.operand) }) as Link);
  if (root.kind === 'local') return { root, links: borrowedLinks };
  if (root.kind === 'value') return { root: { ...root, operand: borrow(root.operand) }, links: borrowedLinks };
  const name = borrow(root.name);
  return {
    root: root.kind === 'named' ? { ...root, name } : { ...root, name, cls: borrow(root.cls) },
    links: borrowedLinks,
  };
}

/** The LongStringCache for a string at the end of the chain, or after its first `length` links. */
export function stringCacheOf(c: FunctionCompiler, { root, links }: Chain, length = links.length): LongStringCache {
  const last = length > 0 ? links[length - 1].operand : root.kind === 'static' ? root.name : null;
  const name = length === 0 && root.kind === 'local' ? c.body.variableNames[root.local.index] : constantOf(last);
  return longStringCache(typeof name === 'string' ? name : '');
}
