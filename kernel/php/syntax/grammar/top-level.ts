// What only the top level of a file or namespace may hold.
import type { Statement, UseItem } from '../ast.ts';
import type { Cursor } from '../cursor.ts';
import { readConstantItem } from './classes.ts';
import { readAttributes } from './lists.ts';
import { readIdentifier, startsIdentifier } from './names.ts';
import { afterKeyword, readHaltCompiler, readInnerStatement, startsInnerStatement } from './statements.ts';

export function readTopStatements(cursor: Cursor): Statement[] {
  const statements: Statement[] = [];
  while (startsInnerStatement(cursor) || cursor.is('namespace') || cursor.is('use') || cursor.is('const')) {
    if (cursor.is('__halt_compiler')) return [...statements, readHaltCompiler(cursor)];
    statements.push(readTopStatement(cursor));
  }
  return statements;
}

function readTopStatement(cursor: Cursor): Statement {
  if (cursor.is('namespace')) return readNamespace(cursor);
  if (cursor.is('use')) return readUse(cursor);
  const first = cursor.token;
  const attributes = readAttributes(cursor);
  const mayBeConstant = attributes.length === 0 || cursor.has('constantAttributes');
  if (!mayBeConstant || !cursor.accept('const')) return readInnerStatement(cursor, first, attributes);
  const items = cursor.list(readConstantItem);
  cursor.expect(';', [',', ';']);
  return cursor.locate(first, { kind: 'const', attributes, items });
}

function readNamespace(cursor: Cursor): Statement {
  const first = afterKeyword(cursor);
  const name = cursor.is('QualifiedName')
    ? cursor.next().text
    : cursor.is('Identifier') || (startsIdentifier(cursor) && cursor.has('namesAreOneToken'))
      ? readIdentifier(cursor)
      : null;
  cursor.takeDocComment();
  if (name !== null && cursor.accept(';')) return cursor.locate(first, { kind: 'namespace', name, body: null });
  cursor.expect('{');
  cursor.descend();
  const body = readTopStatements(cursor);
  cursor.ascend();
  // Nothing is read after __halt_compiler(), so the brace stays open.
  if (body.at(-1)?.kind === 'haltCompiler') cursor.endInput();
  cursor.expect('}', []);
  return cursor.locate(first, { kind: 'namespace', name, body });
}

function readUseType(cursor: Cursor): UseItem['type'] {
  return cursor.accept('function') ? 'function' : cursor.accept('const') ? 'const' : 'class';
}

function startsRelativeName(cursor: Cursor): boolean {
  return cursor.is('Identifier') || cursor.is('QualifiedName');
}

/** `prefix` is that of the group, or null outside one, where the name may start with `\`. */
function readUseItem(cursor: Cursor, type: UseItem['type'], prefix: string | null): UseItem {
  const first = cursor.token;
  if (!startsRelativeName(cursor) && !(prefix === null && cursor.is('FullyQualifiedName'))) {
    cursor.fail(
      prefix === null ? ['Identifier', 'FullyQualifiedName', 'QualifiedName'] : ['Identifier', 'QualifiedName'],
    );
  }
  const name = (prefix ?? '') + cursor.next().text.replace(/^\\/, '');
  return cursor.locate(first, { type, name, alias: cursor.accept('as') ? cursor.expect('Identifier').text : null });
}

function readGroup(cursor: Cursor, type: UseItem['type'], prefix: string): UseItem[] {
  const isMixed = type === 'class';
  const startsItem = (): boolean =>
    startsRelativeName(cursor) || (isMixed && (cursor.is('function') || cursor.is('const')));
  cursor.expect('{');
  if (isMixed && !startsItem()) cursor.fail(['Identifier', 'QualifiedName', 'function', 'const']);
  const items = cursor.list(() => readUseItem(cursor, isMixed ? readUseType(cursor) : type, prefix), startsItem);
  cursor.expect('}');
  return items;
}

function readUse(cursor: Cursor): Statement {
  const first = cursor.next();
  const type = readUseType(cursor);
  if (type === 'class' && !startsRelativeName(cursor) && !cursor.is('FullyQualifiedName')) cursor.fail();
  let items = cursor.list(() => readUseItem(cursor, type, null));
  const isGroup = items.length === 1 && items[0].alias === null && cursor.accept('\\');
  if (isGroup) items = readGroup(cursor, type, `${items[0].name}\\`);
  cursor.expect(';', isGroup ? [';'] : [',', ';']);
  return cursor.locate(first, { kind: 'use', items });
}
