// Statements and blocks; loops and branches are in control.ts.
import type { Attribute, Catch, Expression, Located, Statement, StatementOf } from '../ast.ts';
import type { Cursor } from '../cursor.ts';
import { dereferencers, readSimpleVariable, readVariable, startsChain } from './chains.ts';
import { readClassDeclaration, startsClassDeclaration } from './classes.ts';
import { readDeclare, readDoWhile, readFor, readForeach, readIf, readSwitch, readWhile } from './control.ts';
import { declaredAt, readClosure, readFunctionDeclaration, startsFunctionDeclaration } from './functions.ts';
import { readAttributes } from './lists.ts';
import { readClassName, readVariableName } from './names.ts';
import { continueExpression, readExpression, readOptionalExpression, startsExpression } from './operators.ts';

const STATEMENT_STARTS = new Set([
  '{',
  ';',
  'if',
  'while',
  'do',
  'for',
  'foreach',
  'switch',
  'break',
  'continue',
  'return',
  'global',
  'echo',
  'InlineHtml',
  'unset',
  'declare',
  'try',
  'goto',
  'throw',
  '(void)',
  '__halt_compiler',
]);

export function startsInnerStatement(cursor: Cursor): boolean {
  return STATEMENT_STARTS.has(cursor.kind) || startsExpression(cursor) || startsClassDeclaration(cursor);
}

export function readInnerStatements(cursor: Cursor): Statement[] {
  const statements: Statement[] = [];
  while (startsInnerStatement(cursor)) {
    statements.push(readInnerStatement(cursor, cursor.token, readAttributes(cursor)));
  }
  return statements;
}

export function readBlock(cursor: Cursor): Statement[] {
  cursor.expect('{');
  const body = readInnerStatements(cursor);
  cursor.expect('}', []);
  return body;
}

/** A statement or a declaration, after any attributes. */
export function readInnerStatement(cursor: Cursor, first: Located, attributes: Attribute[]): Statement {
  const isFunction = cursor.is('function') && startsFunctionDeclaration(cursor);
  if (isFunction || startsClassDeclaration(cursor) || (attributes.length > 0 && cursor.is('readonly'))) {
    cursor.descend();
    const declaration = (isFunction ? readFunctionDeclaration : readClassDeclaration)(cursor, first, attributes);
    cursor.ascend();
    return declaration;
  }
  if (attributes.length > 0) {
    if (!cursor.is('function') && !cursor.is('fn') && !cursor.is('static')) cursor.fail();
    const expression = continueExpression(cursor, first, readClosure(cursor, first, attributes));
    cursor.expect(';', []);
    return cursor.locate(first, { kind: 'expression', expression });
  }
  if (!cursor.is('__halt_compiler')) return readStatement(cursor);
  readHaltCompiler(cursor);
  return cursor.refuse('__HALT_COMPILER() can only be used from the outermost scope', cursor.token, { fatal: true });
}

/** Leaves the `;` untaken, since what follows it is data. */
export function readHaltCompiler(cursor: Cursor): Statement {
  const first = cursor.next();
  cursor.expect('(');
  cursor.expect(')');
  if (!cursor.is(';')) cursor.fail([';']);
  return {
    kind: 'haltCompiler',
    offset: cursor.token.end,
    line: first.line,
    start: first.start,
    end: cursor.token.end,
  };
}

export function readStatement(cursor: Cursor): Statement {
  cursor.descend();
  const statement = readCompoundStatement(cursor) ?? readSimpleStatement(cursor);
  cursor.ascend();
  return statement;
}

function readCompoundStatement(cursor: Cursor): Statement | null {
  switch (cursor.kind) {
    case '{':
      return cursor.locate(cursor.token, { kind: 'block' as const, body: readBlock(cursor) });
    case 'if':
      return readIf(cursor);
    case 'while':
      return readWhile(cursor);
    case 'do':
      return readDoWhile(cursor);
    case 'for':
      return readFor(cursor);
    case 'foreach':
      return readForeach(cursor);
    case 'switch':
      return readSwitch(cursor);
    case 'declare':
      return readDeclare(cursor);
    case 'try':
      return readTry(cursor);
    default:
      return null;
  }
}

/** Takes the `;` after a statement's fields have been read. */
function terminated<Fields extends object>(
  cursor: Cursor,
  first: Located,
  fields: Fields,
  expected?: string[],
): Fields & Located {
  cursor.expect(';', expected);
  return cursor.locate(first, fields);
}

/** Takes a keyword. Its statement has the line of what comes next. */
export function afterKeyword(cursor: Cursor): Located {
  return declaredAt(cursor.next(), cursor.token);
}

function readSimpleStatement(cursor: Cursor): Statement {
  const first = cursor.token;
  const { kind } = first;
  switch (kind) {
    case ';':
      return terminated(cursor, first, { kind: 'nop' });
    case 'InlineHtml':
      return cursor.locate(cursor.next(), {
        kind: 'echo',
        values: [cursor.locate(first, { kind: 'string', value: first.text })],
      });
    case 'echo':
      return terminated(cursor, cursor.next(), { kind, values: cursor.list(readExpression) }, [',', ';']);
    case 'return':
      return terminated(cursor, afterKeyword(cursor), { kind, value: readOptionalExpression(cursor) });
    case 'break':
    case 'continue':
      return terminated(cursor, afterKeyword(cursor), { kind, depth: readOptionalExpression(cursor) });
    case 'global':
      return terminated(cursor, cursor.next(), { kind, variables: cursor.list(readSimpleVariable) }, [',', ';']);
    case 'goto':
      return terminated(cursor, afterKeyword(cursor), { kind, label: cursor.expect('Identifier').text });
    case 'unset':
      return terminated(cursor, cursor.next(), { kind, targets: readUnsetTargets(cursor) });
    case 'static':
      if (cursor.peek() !== 'Variable') break;
      return terminated(cursor, cursor.next(), { kind, variables: cursor.list(readStaticVariable) }, [',', ';']);
    case 'Identifier':
      if (cursor.peek() !== ':') break;
      cursor.next();
      cursor.next();
      return cursor.locate(first, { kind: 'label', label: first.text });
    case 'throw':
      return terminated(cursor, first, { kind: 'expression', expression: readThrow(cursor) }, []);
  }
  return terminated(cursor, first, { kind: 'expression', expression: readDiscarded(cursor) }, []);
}

/** Before PHP 8 `throw` could only start a statement. */
function readThrow(cursor: Cursor): Expression {
  return cursor.locate(cursor.next(), { kind: 'throw', operand: readExpression(cursor) });
}

/** An expression whose value is not used. Only such an expression may have a `(void)` cast. */
export function readDiscarded(cursor: Cursor): Expression {
  if (!cursor.is('(void)')) return readExpression(cursor);
  return cursor.locate(cursor.next(), { kind: 'voidCast', operand: readExpression(cursor) });
}

function readStaticVariable(cursor: Cursor): StatementOf<'static'>['variables'][number] {
  return cursor.locate(cursor.token, {
    name: readVariableName(cursor),
    initial: cursor.accept('=') ? readExpression(cursor) : null,
  });
}

function readUnsetTargets(cursor: Cursor): Expression[] {
  cursor.expect('(');
  const targets = cursor.list(readVariable, startsChain);
  cursor.expect(')', cursor.previous.kind === ',' ? [')'] : dereferencers(cursor));
  return targets;
}

function readTry(cursor: Cursor): Statement {
  const first = afterKeyword(cursor);
  const body = readBlock(cursor);
  const catches: Catch[] = [];
  while (cursor.is('catch')) catches.push(readCatch(cursor));
  return cursor.locate(first, {
    kind: 'try',
    body,
    catches,
    finally: cursor.accept('finally') ? readBlock(cursor) : null,
  });
}

function readCatch(cursor: Cursor): Catch {
  const first = cursor.next();
  cursor.expect('(');
  const types = [readClassName(cursor)];
  while (cursor.accept('|')) types.push(readClassName(cursor));
  if (!cursor.has('catchWithoutVariable') && !cursor.is('Variable')) cursor.fail(['|', 'Variable']);
  const variable = cursor.is('Variable') ? readVariableName(cursor) : null;
  cursor.expect(')');
  return cursor.locate(declaredAt(first, types[0]), { types, variable, body: readBlock(cursor) });
}
