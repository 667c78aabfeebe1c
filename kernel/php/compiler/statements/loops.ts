// Loops and `switch`.
import type { Expression, Statement, StatementOf } from '../../syntax/ast.ts';
import { AT, CHECK, DRAIN, jumpMark, probeCode, START_AGAIN, STOP } from '../code/marks.ts';
import { borrow, isLikelyArray, type Operand, peek, read, retainCode, settleCode, Temp } from '../code/operands.ts';
import type { Optimizer } from '../code/optimizer.ts';
import { compileAssign, compileAssignRef } from '../expressions/assignments.ts';
import { compileCallLike } from '../expressions/calls.ts';
import { isCall, isNamed, isVariable, operandsOf, plainLocal, prepareChain } from '../expressions/chains.ts';
import { compileBranch, jumpOnTruth } from '../expressions/conditions.ts';
import { takesReferences } from '../expressions/destructuring.ts';
import { compileExpression, compileForEffect } from '../expressions/expression.ts';
import { comparison } from '../expressions/operators.ts';
import { placeOf } from '../expressions/places.ts';
import { isShortCircuited } from '../expressions/short-circuit.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileStatements } from './statement.ts';

/** `next` is where `continue` goes. It is placed after the body. */
function compileLoopBody(c: FunctionCompiler, node: Statement & { body: Statement[] }, exit: number, free = (): void => {}): void {
  const next = c.label();
  c.regions.push({ kind: 'loop', node, exit, next, free });
  compileStatements(c, node.body);
  c.regions.pop();
  c.place(next);
  c.line = node.line;
}

/**
 * The condition comes first in the code, so that the loop is one in JavaScript too. But Zend compiles it last, which decides
 * the order of the variables that it mentions: so those are given their places only after the body's.
 */
function compileTestFirst(c: FunctionCompiler, test: (exit: number) => void, body: (exit: number) => void): void {
  const [start, exit] = [c.label(), c.label()];
  c.placeLoopStart(start);
  const mentioned = c.postponingMentions(() => test(exit));
  body(exit);
  c.mention(mentioned);
  c.jump(start);
  c.place(exit);
}

export function compileWhile(c: FunctionCompiler, node: StatementOf<'while' | 'doWhile'>): void {
  if (node.kind === 'while') return compileTestFirst(c, (exit) => compileBranch(c, node.condition, false, exit), (exit) => compileLoopBody(c, node, exit));
  const [start, exit] = [c.label(), c.label()];
  c.placeLoopStart(start);
  compileLoopBody(c, node, exit);
  compileBranch(c, node.condition, true, start);
  c.place(exit);
}

export function compileFor(c: FunctionCompiler, node: StatementOf<'for'>): void {
  for (const expression of node.init) compileForEffect(c, expression);
  compileTestFirst(c, (exit) => {
    for (const expression of node.conditions.slice(0, -1)) compileForEffect(c, expression);
    if (node.conditions.length > 0) compileBranch(c, node.conditions.at(-1)!, false, exit);
  }, (exit) => {
    compileLoopBody(c, node, exit);
    for (const expression of node.steps) compileForEffect(c, expression);
  });
}

function compileSubject(c: FunctionCompiler, { subject }: StatementOf<'foreach'>, byRef: boolean): Operand {
  if (!byRef || isShortCircuited(subject)) return compileExpression(c, subject);
  if (isCall(subject)) return compileCallLike(c, subject, 'reference');

  let root: Expression = subject;
  while (root.kind === 'dim' || root.kind === 'property') root = root.base;
  if (!isVariable(subject) || !(isVariable(root) || isCall(root)) || isNamed(subject, 'GLOBALS')) return compileExpression(c, subject);
  const chain = prepareChain(c, subject, 'write');
  const local = plainLocal(chain);
  if (local !== null) c.referenceSlot(local);
  const slow = `subjectByRef(${placeOf(chain, local === null ? 'write' : 'read', 'reference')})`;
  return c.operation({ opcode: 'MAKE_REF', operands: operandsOf(chain), type: 'any', slow });
}

/** One `foreach`. It is mixed once it has had anything but an array. */
class LoopSite {
  isMixed = false;
}

/** An array by value is walked inline: `state` is then the array itself. Anything else gets a Loop there. */
interface Walk { state: Temp; position: Temp; byRef: boolean }

/** Picks by what is being walked, or leaves that to the code. */
function byKind({ state }: Walk, fast: Optimizer | null, ofArray: string, ofOther: string): string {
  return fast?.typeOf(state) === 'array' ? `x=${state.js};${ofArray}` : `if(${isLikelyArray('x', state.js)}){${ofArray}}else{${ofOther}}`;
}

function resetCode({ state, position, byRef }: Walk, subject: Operand, site: string, fast: Optimizer | null): string {
  const general = `${AT};${state.js}=startLoop(${read(subject)},scope,${byRef},${subject instanceof Temp});${settleCode([subject])}`;
  if (byRef) return general;
  const [isArray, start] = [isLikelyArray('x', peek(subject)), `${state.js}=x;${position.js}=0;${subject instanceof Temp ? '' : 'x.rc++;'}`];
  if (fast === null || (fast.typeOf(subject) !== 'array' && fast.settled<LoopSite>(site) === null)) return `if(${isArray}){${start}}else{${site}.isMixed=true;${general}}`;
  fast.learn(state, 'array');
  return fast.typeOf(subject) === 'array' ? `x=${peek(subject)};${start}` : `if(!(${isArray}))${START_AGAIN}${start}`;
}

function fetchCode(walk: Walk, value: Temp, key: Temp | null, exit: number, fast: Optimizer | null): string {
  const { state, position, byRef } = walk;
  const keep = fast === null ? 'v=retain(deref(v));' : "if(typeof v==='object'&&v!==null){if(v.typedBy===undefined)v.rc++;else v=retain(v.value)}";
  const take = byRef ? `${value.js}=elementAsRef(v);` : `${keep}${value.js}=v;`;
  const general = `${AT};if((v=${state.js}.fetch(${key !== null}))===undefined){${DRAIN}${jumpMark(exit)}}`
    + `${take}${key === null ? '' : `${key.js}=retain(${state.js}.key);`}${settleCode([])}`;
  const step = `h=x.values;p=${position.js};while(p<h.length&&(v=h[p])===undefined)p++;if(p>=h.length)${jumpMark(exit)}${position.js}=p+1;`;
  if (key !== null && fast?.typeOf(state) === 'array') fast.learn(key, 'scalar');
  const takeKey = key === null ? '' : `${key.js}=x.keys===null?p:x.keys[p];`;
  if (fast === null) return byKind(walk, fast, step + take + takeKey, general) + probeCode(value.js) + (key === null ? '' : probeCode(key.js, 1));
  const [expected, guard] = [fast.expected(), fast.guardCode(value)];
  const inline = expected === null ? take + takeKey : `${takeKey}if(${expected.test('v')}){${retainCode('v', expected.type)}${value.js}=v}else{v=retain(deref(v));${value.js}=v;${guard}}`;
  return byKind(walk, fast, step + inline, general + guard) + (key === null ? '' : fast.guardCode(key, 1));
}

export function compileForeach(c: FunctionCompiler, node: StatementOf<'foreach'>): void {
  if (node.keyByRef) c.fail('Key element cannot be a reference');
  if (node.key?.kind === 'array') c.fail('Cannot use list as key element');
  const byRef = node.byRef || (node.value.kind === 'array' && takesReferences(node.value));
  const subject = compileSubject(c, node, byRef);
  const [state, position] = [c.temp('any', 'foreach', true), c.temp('internal', 'value', true)];
  const [walk, site] = [{ state, position, byRef }, c.define(() => new LoopSite())];
  c.emit('FE_RESET', (fast) => resetCode(walk, subject, site, fast), { operands: [subject], results: [state, position] });
  const [start, exit] = [c.label(), c.label()];
  c.placeLoopStart(start);
  c.emit('FE_ADVANCE', (fast) => (fast?.typeOf(state) === 'array' ? '' : byKind(walk, fast, '', `${AT};if(${state.js}.advance()===SWITCH)${STOP}`)));
  const [value, key] = [c.temp('any'), node.key && c.temp('any')];
  c.emit('FE_FETCH', (fast) => fetchCode(walk, value, key, exit, fast), { results: [value, key] });
  (byRef ? compileAssignRef : compileAssign)(c, node.value, value, false);
  if (key !== null) compileAssign(c, node.key!, key, false);
  const free = (): void => {
    const code = (fast: Optimizer | null): string => byKind(walk, fast, `if(--x.rc===0){${AT};destroy(x);${CHECK}}`, `${AT};${state.js}.discard();${CHECK}`);
    c.emit('FE_FREE', code, { handsOver: [state, position] });
  };
  compileLoopBody(c, node, exit, free);
  c.jump(start);
  c.place(exit);
  free();
}

export function compileSwitch(c: FunctionCompiler, node: StatementOf<'switch'>): void {
  const given = compileExpression(c, node.subject);
  const subject = given instanceof Temp ? c.moveInto(c.temp(given.type, given.purpose === 'new' ? 'new' : 'switch', true), given) : given;
  const view = borrow(subject);
  const bodies = node.cases.map(() => c.label());
  const exit = c.label();
  let fallback = exit;
  node.cases.forEach(({ test, line }, index) => {
    if (test !== null) return jumpOnTruth(c, comparison(c, '==', view, compileExpression(c, test)), true, bodies[index]);
    if (fallback !== exit) c.fail('Switch statements may only contain one default clause', line);
    fallback = bodies[index];
  });
  c.jump(fallback);
  const free = (): void => c.free(subject);
  c.regions.push({ kind: 'switch', node, exit, next: exit, free });
  node.cases.forEach(({ body }, index) => {
    c.place(bodies[index]);
    compileStatements(c, body);
  });
  c.regions.pop();
  c.place(exit);
  free();
}
