// Branches and loops, in their plain and their alternative syntax.
import type { Expression, Statement, StatementOf, SwitchCase } from '../ast.ts';
import type { Cursor } from '../cursor.ts';
import { dereferencers, readChain, readVariable, requireVariable } from './chains.ts';
import { readConstantItem } from './classes.ts';
import { readArray } from './lists.ts';
import { readExpression, readParenthesized, readUntil, startsExpression } from './operators.ts';
import { readDiscarded, readInnerStatements, readStatement } from './statements.ts';

function readPlainBody(cursor: Cursor): Statement[] {
  const statement = readStatement(cursor);
  return statement.kind === 'block' ? statement.body : [statement];
}

/** One statement, or `: ... endkeyword;`. */
function readBody(cursor: Cursor, endKeyword: string): Statement[] {
  if (!cursor.accept(':')) return readPlainBody(cursor);
  const body = readInnerStatements(cursor);
  cursor.expect(endKeyword, []);
  cursor.expect(';');
  return body;
}

export function readIf(cursor: Cursor): Statement {
  const isElseIf = cursor.previous.kind === 'else';
  const first = cursor.next();
  const condition = readParenthesized(cursor);
  const isAlternative = cursor.is(':');
  const readBranch = (): Statement[] => {
    if (!isAlternative) return readPlainBody(cursor);
    cursor.expect(':');
    return readInnerStatements(cursor);
  };
  const branches = [{ condition, body: readBranch() }];
  while (cursor.accept('elseif')) branches.push({ condition: readParenthesized(cursor), body: readBranch() });
  const otherwise = cursor.accept('else') ? readBranch() : null;
  if (isAlternative) {
    cursor.expect('endif', otherwise === null ? ['elseif', 'else', 'endif'] : []);
    cursor.expect(';');
  }
  return cursor.locate(first, { kind: 'if', branches, otherwise, isElseIf });
}

export function readWhile(cursor: Cursor): Statement {
  return cursor.locate(cursor.next(), {
    kind: 'while',
    condition: readParenthesized(cursor),
    body: readBody(cursor, 'endwhile'),
  });
}

export function readDoWhile(cursor: Cursor): Statement {
  const first = cursor.next();
  const body = readPlainBody(cursor);
  cursor.expect('while');
  const condition = readParenthesized(cursor);
  cursor.expect(';');
  return cursor.locate(first, { kind: 'doWhile', condition, body });
}

function readForClause(cursor: Cursor, closer: string, isCondition = false): Expression[] {
  const expressions = startsExpression(cursor) || cursor.is('(void)') ? cursor.list(readDiscarded) : [];
  if (isCondition && expressions.at(-1)?.kind === 'voidCast') cursor.fail([',']);
  cursor.expect(closer);
  return expressions;
}

export function readFor(cursor: Cursor): Statement {
  const first = cursor.next();
  cursor.expect('(');
  const init = readForClause(cursor, ';');
  const conditions = readForClause(cursor, ';', true);
  const steps = readForClause(cursor, ')');
  return cursor.locate(first, { kind: 'for', init, conditions, steps, body: readBody(cursor, 'endfor') });
}

function readForeachTarget(cursor: Cursor): { target: Expression; byRef: boolean } {
  const byRef = cursor.acceptAmpersand();
  if (!byRef && cursor.is('list')) return { target: readArray(cursor), byRef };
  if (byRef || !cursor.is('[')) return { target: readVariable(cursor), byRef };
  const target = readChain(cursor);
  const destructures = target.kind === 'array' && (cursor.is(')') || cursor.is('=>'));
  return { target: destructures ? target : requireVariable(cursor, target), byRef };
}

export function readForeach(cursor: Cursor): Statement {
  const first = cursor.next();
  cursor.expect('(');
  const subject = readUntil(cursor, 'as');
  const head = readForeachTarget(cursor);
  const keyed = cursor.accept('=>');
  const { target: value, byRef } = keyed ? readForeachTarget(cursor) : head;
  cursor.expect(')', value.kind !== 'array' ? dereferencers(cursor) : keyed ? [')'] : ['=>', ')']);
  const body = readBody(cursor, 'endforeach');
  return cursor.locate(first, {
    kind: 'foreach',
    subject,
    key: keyed ? head.target : null,
    keyByRef: keyed && head.byRef,
    value,
    byRef,
    body,
  });
}

export function readSwitch(cursor: Cursor): Statement {
  const first = cursor.next();
  const subject = readParenthesized(cursor);
  const isAlternative = cursor.accept(':');
  if (!isAlternative) cursor.expect('{', [':', '{']);
  cursor.accept(';');
  const cases: SwitchCase[] = [];
  while (cursor.is('case') || cursor.is('default')) cases.push(readCase(cursor));
  if (isAlternative) cursor.expect('endswitch', ['endswitch', 'case', 'default']);
  cursor.expect(isAlternative ? ';' : '}', isAlternative ? [';'] : ['case', 'default', '}']);
  return cursor.locate(first, { kind: 'switch', subject, cases });
}

function readCase(cursor: Cursor): SwitchCase {
  const first = cursor.next();
  const test = first.kind === 'case' ? readExpression(cursor) : null;
  if (!cursor.accept(';')) cursor.expect(':', test === null ? [':', ';'] : []);
  else if (cursor.has('deprecatesCaseSemicolon')) {
    cursor.notice(
      'deprecated',
      'Case statements followed by a semicolon (;) are deprecated, use a colon (:) instead',
      first.line,
    );
  }
  return cursor.locate(first, { test, body: readInnerStatements(cursor) });
}

export function readDeclare(cursor: Cursor): StatementOf<'declare'> {
  const first = cursor.next();
  cursor.expect('(');
  const directives = cursor.list(readConstantItem);
  cursor.expect(')', [',', ')']);
  return cursor.locate(first, {
    kind: 'declare',
    directives,
    body: cursor.accept(';') ? null : readBody(cursor, 'enddeclare'),
  });
}
