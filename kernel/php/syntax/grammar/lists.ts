// Argument lists, array literals and attributes.
import type { Argument, Arguments, ArrayItem, ArrayLiteral, Attribute, Expression, Located } from '../ast.ts';
import type { Cursor } from '../cursor.ts';
import { dereferencers, readVariable } from './chains.ts';
import { declaredAt } from './functions.ts';
import { readClassName, readIdentifier, startsClassName, startsIdentifier } from './names.ts';
import { continueExpression, readAssignment, readExpression, startsExpression } from './operators.ts';

const STANDS_ALONE = /^(?:Identifier|exit|yield|function|fn|__\w+__)$/;

/**
 * `beforeClose` is given the arguments just before the `)`, and returns what a syntax error there lists as expected.
 */
export function readArguments(cursor: Cursor, beforeClose?: (args: Argument[]) => string[]): Arguments {
  cursor.expect('(');
  if (cursor.accept(')')) return [];
  if (cursor.is('...') && cursor.peek() === ')' && cursor.has('firstClassCallables')) {
    cursor.next();
    cursor.next();
    return '...';
  }
  const args = cursor.list(readArgument, startsArgument);
  cursor.expect(')', beforeClose?.(args));
  return args;
}

function mayNameArgument(cursor: Cursor): boolean {
  return cursor.has('namedArguments') && startsIdentifier(cursor);
}

function startsArgument(cursor: Cursor): boolean {
  return startsExpression(cursor) || cursor.is('...') || mayNameArgument(cursor);
}

function readArgument(cursor: Cursor): Argument {
  const first = cursor.token;
  let name = null;
  if (mayNameArgument(cursor) && (cursor.peek() === ':' || !startsExpression(cursor))) {
    name = readIdentifier(cursor);
    cursor.expect(':');
  }
  if (name === null && mayNameArgument(cursor) && !STANDS_ALONE.test(cursor.kind)) cursor.possibleArgumentName = first;
  const spread = name === null && cursor.accept('...');
  return cursor.locate(first, { value: readExpression(cursor), name, spread });
}

/** `[...]`, `array(...)` or `list(...)`. */
export function readArray(cursor: Cursor): ArrayLiteral {
  cursor.descend();
  const first = cursor.next();
  const syntax = first.kind === '[' ? 'short' : first.kind === 'list' ? 'list' : 'long';
  if (syntax !== 'short') cursor.expect('(');
  const items = cursor.list(readArrayItem);
  cursor.expect(syntax === 'short' ? ']' : ')', items.at(-1)?.byRef ? dereferencers(cursor) : undefined);
  if (items.at(-1) === null) items.pop();
  cursor.ascend();
  const place = items.length === 0 ? declaredAt(first, cursor.previous) : first;
  return cursor.locate(place, { kind: 'array', items, syntax });
}

function readArrayItem(cursor: Cursor): ArrayItem | null {
  const first = cursor.token;
  if (cursor.accept('...')) {
    return cursor.locate(first, { key: null, value: readExpression(cursor), byRef: false, spread: true });
  }
  if (!startsExpression(cursor) && !cursor.is('&$') && !cursor.is('&')) return null;
  const item = readItemValue(cursor, first, null);
  const mayBeKey = !item.byRef && !(item.value.kind === 'array' && item.value.syntax === 'list');
  return mayBeKey && cursor.accept('=>') ? readItemValue(cursor, first, item.value) : item;
}

function readItemValue(cursor: Cursor, first: Located, key: Expression | null): ArrayItem {
  const byRef = cursor.acceptAmpersand();
  const value = byRef ? readVariable(cursor) : cursor.is('list') ? readNestedList(cursor) : readExpression(cursor);
  return cursor.locate(declaredAt(first, value), { key, value, byRef, spread: false });
}

/** Only as an item can `list(...)` stand without an assignment. */
function readNestedList(cursor: Cursor): Expression {
  const list = readArray(cursor);
  return cursor.is('=') ? continueExpression(cursor, list, readAssignment(cursor, list, list)) : list;
}

export function readAttributes(cursor: Cursor): Attribute[] {
  const attributes: Attribute[] = [];
  for (let group = 0; cursor.accept('#['); group++) {
    attributes.push(
      ...cursor.keepingDocComment(() => cursor.list(() => readAttribute(cursor, group), startsClassName)),
    );
    cursor.expect(']');
  }
  return attributes;
}

function readAttribute(cursor: Cursor, group: number): Attribute {
  const name = readClassName(cursor);
  return cursor.locate(name, { name, args: cursor.is('(') ? readArguments(cursor) : [], group });
}
