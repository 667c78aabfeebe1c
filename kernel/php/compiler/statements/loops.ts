// Loops and `switch`.
import type { Expression, Statement, StatementOf } from '../../syntax/ast.ts';
import { AT, CHECK, DRAIN, jumpMark, SAVE } from '../code/marks.ts';
import { borrow, freeCode, isLikelyArray, type Operand, peek, read, retainCode, Temp } from '../code/operands.ts';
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

/** An array by value is walked right here, with a position. Anything else gets a Loop. */
function fetchCode(loop: string, position: string, value: Temp, key: Temp | null, byRef: boolean, exit: number): string {
  const slot = byRef ? `${value.js}=elementAsRef(v);` : `if(typeof v==='object'&&v!==null){if(v.typedBy===undefined)v.rc++;else v=retain(v.value)}${value.js}=v;`;
  const general = `${AT};if((v=${loop}.fetch(${key !== null}))===undefined){${DRAIN}${jumpMark(exit)}}`
    + `${slot}${key === null ? '' : `${key.js}=a=${loop}.key;${retainCode('a')}`}${DRAIN}${CHECK}`;
  if (byRef) return general;
  const step = `h=x.values;p=${position};while(p<h.length&&(v=h[p])===undefined)p++;if(p>=h.length)${jumpMark(exit)}${position}=p+1;`;
  return `if(${isLikelyArray(`(x=${loop})`)}){${step}${slot}${key === null ? '' : `${key.js}=x.keys===null?p:x.keys[p];`}}else{${general}}`;
}

export function compileForeach(c: FunctionCompiler, node: StatementOf<'foreach'>): void {
  if (node.keyByRef) c.fail('Key element cannot be a reference');
  if (node.key?.kind === 'array') c.fail('Cannot use list as key element');
  const byRef = node.byRef || (node.value.kind === 'array' && takesReferences(node.value));
  const subject = compileSubject(c, node, byRef);
  const [loop, position] = [c.temp('any', 'foreach', true), c.temp('internal', 'value', true)];
  const general = `${AT};${loop.js}=startLoop(${read(subject)},scope,${byRef},${subject instanceof Temp});${DRAIN}${freeCode(subject)}${CHECK}`;
  const plain = `if(${isLikelyArray(`(x=${peek(subject)})`)}){${loop.js}=x;${position.js}=0;${subject instanceof Temp ? '' : 'x.rc++'}}else`;
  c.emit('FE_RESET', `${byRef ? '' : plain}{${general}}`, { operands: [subject], results: [loop, position] });
  const [start, exit] = [c.label(), c.label()];
  c.placeLoopStart(start);
  c.emit('FE_ADVANCE', `if(!(${isLikelyArray(loop.js)})){${AT};if(${loop.js}.advance()===SWITCH){${SAVE};return SWITCH}}`);
  const [value, key] = [c.temp('any'), node.key && c.temp('any')];
  c.emit('FE_FETCH', fetchCode(loop.js, position.js, value, key, byRef, exit), { results: [value, key] });
  (byRef ? compileAssignRef : compileAssign)(c, node.value, value, false);
  if (key !== null) compileAssign(c, node.key!, key, false);
  const free = (): void => {
    const code = `if(!(${isLikelyArray(`(x=${loop.js})`)})){${AT};x.discard()}else if(--x.rc===0){${AT};destroy(x)}${CHECK}`;
    c.emit('FE_FREE', code, { handsOver: [loop, position] });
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
