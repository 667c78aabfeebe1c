// The operands that no `[]` or `->` may follow: numbers, heredocs, closures, and constructs such as `isset()`.
import type { Argument, Arguments, Expression, Located, MatchArm, Name } from '../ast.ts';
import type { Cursor } from '../cursor.ts';
import { numberValue } from '../literals.ts';
import { continueChain } from './chains.ts';
import { declaredAt, readClosure } from './functions.ts';
import { readArguments, readArray, readAttributes } from './lists.ts';
import {
  readAssignment,
  readExpression,
  readOptionalExpression,
  readParenthesized,
  startsExpression,
} from './operators.ts';
import { readHeredoc, readInterpolated } from './strings.ts';

const ATOMS = new Set([
  'Integer',
  'Float',
  'HeredocStart',
  '`',
  'function',
  'fn',
  '#[',
  'isset',
  'empty',
  'eval',
  'exit',
  'match',
  'list',
]);

export function startsAtom(cursor: Cursor): boolean {
  return ATOMS.has(cursor.kind) || (cursor.is('static') && (cursor.peek() === 'function' || cursor.peek() === 'fn'));
}

export function readAtom(cursor: Cursor): Expression {
  const first = cursor.token;
  switch (first.kind) {
    case 'Integer':
    case 'Float':
      return cursor.locate(first, numberValue(cursor.next().text, first.kind === 'Float'));
    case 'HeredocStart':
      return readHeredoc(cursor);
    case '`':
      return readInterpolated(cursor);
    case 'list':
      return readArray(cursor);
    case 'isset':
      return readIsset(cursor);
    case 'empty':
      return cursor.locate(cursor.next(), { kind: 'empty', operand: readParenthesized(cursor) });
    case 'eval':
      return cursor.locate(cursor.next(), { kind: 'include', type: 'eval', operand: readParenthesized(cursor) });
    case 'exit':
      return readExit(cursor);
    case 'match':
      return readMatch(cursor);
    default:
      return readClosure(cursor, first, readAttributes(cursor));
  }
}

function readIsset(cursor: Cursor): Expression {
  const first = cursor.next();
  cursor.expect('(');
  const operands = cursor.list(readExpression, startsExpression);
  cursor.expect(')');
  return cursor.locate(first, { kind: 'isset', operands });
}

function constructCall(cursor: Cursor, keyword: Located, text: string, args: Arguments): Expression {
  const callee: Name = {
    kind: 'name',
    text,
    form: 'fullyQualified',
    line: keyword.line,
    start: keyword.start,
    end: keyword.end,
  };
  return cursor.locate(keyword, { kind: 'call', callee, args, isConstruct: true });
}

function readExit(cursor: Cursor): Expression {
  const first = cursor.next();
  if (cursor.is('(') && cursor.has('exitFunction')) return constructCall(cursor, first, 'exit', readArguments(cursor));
  const args: Argument[] = [];
  if (cursor.accept('(')) {
    const value = readOptionalExpression(cursor);
    if (value !== null) args.push(cursor.locate(value, { value, name: null, spread: false }));
    cursor.expect(')');
  }
  return constructCall(cursor, first, 'exit', args);
}

/** `clone(...)` is a call, unless the parentheses hold one plain expression: `clone ($a)->b` clones `$a->b`. */
export function readCloneCall(cursor: Cursor, keyword: Located): Expression {
  const open = cursor.token;
  let isOperand = false;
  const args = readArguments(cursor, (items) => {
    isOperand = items.length === 1 && items[0].name === null && !items[0].spread && cursor.previous.kind !== ',';
    return isOperand ? [] : [')'];
  });
  if (!isOperand || args === '...') return constructCall(cursor, keyword, 'clone', args);
  const chain = continueChain(cursor, open, Object.assign(args[0].value, { parenthesized: true }));
  return cursor.locate(keyword, { kind: 'clone', operand: readAssignment(cursor, open, chain) });
}

function readMatch(cursor: Cursor): Expression {
  const first = cursor.next();
  const subject = readParenthesized(cursor);
  cursor.expect('{');
  const arms = startsArm(cursor) ? cursor.list(readArm, startsArm) : [];
  cursor.expect('}');
  return cursor.locate(first, { kind: 'match', subject, arms });
}

function startsArm(cursor: Cursor): boolean {
  return cursor.is('default') || startsExpression(cursor);
}

function readArm(cursor: Cursor): MatchArm {
  const first = cursor.token;
  const conditions = cursor.accept('default') ? null : cursor.list(readExpression, startsExpression);
  if (conditions === null) cursor.accept(',');
  cursor.expect('=>');
  const body = readExpression(cursor);
  return cursor.locate(declaredAt(first, conditions?.[0] ?? body), { conditions, body });
}
