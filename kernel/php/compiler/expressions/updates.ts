// Compound assignment, `++` and `--`.
import { OPERATIONS } from '../../runtime/arithmetic.ts';
import { stepUpdate, type Update } from '../../runtime/place.ts';
import { request } from '../../runtime/request.ts';
import type { ExpressionOf } from '../../syntax/ast.ts';
import { LONG_STRING } from '../../values/long-strings.ts';
import { CHECK, ifReference } from '../code/marks.ts';
import { Borrowed, briefFreeCode, freeCode, isCountedType, NULL, type Operand, peek, read, readLate, type Temp, type ValueType } from '../code/operands.ts';
import type { Optimizer } from '../code/optimizer.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileAssignedValue, generalWrite } from './assignments.ts';
import { type Chain, isNamed, lineOfWrite, operandsOf, plainLocal, prepareChain, siteOf, stringCacheOf } from './chains.ts';
import { fastArithmetic } from './operators.ts';
import { checkWritable, fastPlace, lateOffsetOf, placeOf, walkToLastLink } from './places.ts';

type UpdateNode = ExpressionOf<'assignOp' | 'incDec'>;

function generalUpdate(c: FunctionCompiler, chain: Chain, update: string, value: Operand): string {
  const link = chain.links.at(-1);
  // Of two variables that are not set, Zend names the one on the right first.
  if (link === undefined && chain.root.kind === 'local') return `(v=${read(value)},updatePlace(${placeOf(chain, 'readWrite', 'update', true)},${update},v))`;
  if (link === undefined) return `updatePlace(${placeOf(chain, 'readWrite', 'update', true)},${update},${read(value)})`;
  const container = walkToLastLink(c, chain, 'readWrite');
  if (link.kind === 'dim') return `updateElement(${container},${lateOffsetOf(link)},${update},${readLate(value)})`;
  if (chain.links.length === 1 && chain.root.kind === 'local') return `(p=${siteOf(link)},v=${read(value)},updateProperty(${container},p,${update},v))`;
  return `updateProperty(${container},${siteOf(link)},${update},${read(value)})`;
}

/** Only a union gives an array, and only an old version lets `++` and `--` pass over what has a count. */
function typeAfter(node: UpdateNode, value: Operand): ValueType {
  if (node.kind === 'incDec') return request.profile.misuseThrows ? 'scalar' : 'any';
  return node.operator === '.' ? 'string' : node.operator === '+' && isCountedType(value.type) ? 'any' : 'scalar';
}

function fastAppend(slot: string, value: Operand, cache: string): string {
  const isText = value.type === 'string' ? `(b=${peek(value)},true)` : `(typeof(b=${peek(value)})==='string'||isSafe(b)&&(b=''+b,true))`;
  return `typeof(a=${slot})==='string'&&${isText}&&(r=a.length<${LONG_STRING}?a+b:${cache}.append(a,b),true)`;
}

/** Branches for a number or a string that stays one, each ending in `else`. */
function fastUpdate(c: FunctionCompiler, fast: Optimizer, chain: Chain, node: UpdateNode, value: Operand, result: Temp | null): string {
  const place = fastPlace(fast, chain);
  if (place === null) return '';
  const operator = node.kind === 'incDec' ? (node.operator[0] as '+' | '-') : node.operator;
  const mayBeTyped = (chain.links.at(-1)?.kind ?? chain.root.kind) !== 'dim' && (chain.links.length > 0 || chain.root.kind !== 'local');
  const keepsType = mayBeTyped && operator !== '.' ? ['isSafe(a)===isSafe(r)'] : [];
  const branch = (tests: string[], slot: string, wrap = (condition: string, body: string): string => `if(${condition})${body}`): string => {
    const computes = operator === '.' ? fastAppend(slot, value, stringCacheOf(c, fast, chain)) : fastArithmetic(operator, new Borrowed(slot, 'any'), value);
    const yields = result === null ? '' : `${result.js}=${node.kind === 'incDec' && !node.prefix ? 'a' : 'r'}`;
    return computes === null ? '' : wrap([...tests, computes, ...keepsType].join('&&'), `{${slot}=r;${yields}}else `);
  };

  const local = plainLocal(chain);
  if (local === null) return branch(place.tests, place.slot);
  return branch([], place.slot) + branch([`(x=${place.slot})instanceof Ref`, 'x.typedBy===null'], 'x.value', (condition, body) => ifReference(local.index, condition, body));
}

export function compileUpdate(c: FunctionCompiler, node: UpdateNode, isUsed: boolean): Operand {
  const { target } = node;
  checkWritable(c, target);
  if (isNamed(target, 'this') && node.kind === 'assignOp') c.fail('Cannot re-assign $this');
  const chain = prepareChain(c, target, 'write');
  const value = node.kind === 'assignOp' ? compileAssignedValue(c, target, node.value) : c.constant(1);
  const update = c.define((): Update => (node.kind === 'assignOp'
    ? { operation: OPERATIONS[node.operator], step: 0, givesOld: false }
    : stepUpdate(node.operator === '++' ? 1 : -1, !node.prefix)));
  if (chain.links.length > 0) c.line = lineOfWrite(chain, target);
  const result = isUsed ? c.temp('any') : null;
  const operands = operandsOf(chain);
  const write = generalUpdate(c, chain, update, value);
  c.emit('ASSIGN_OP', (optimizer) => {
    const general = generalWrite(write, value, result);
    if (optimizer === null) return general + briefFreeCode(operands) + CHECK;
    const local = plainLocal(chain);
    if (local !== null) optimizer.learn(local, typeAfter(node, optimizer.view(value)));
    const [fast, frees] = [fastUpdate(c, optimizer, chain, node, optimizer.view(value), result), freeCode(...operands.map((operand) => optimizer.view(operand)))];
    return frees === '' ? `${fast}{${general}${CHECK}}` : `${fast}{${general}}${frees}${CHECK}`;
  }, { operands: [value, ...operands], results: [result] });
  return result ?? NULL;
}
