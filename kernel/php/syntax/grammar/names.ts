// Names, identifiers and types.
import type { Name, TypeNode } from '../ast.ts';
import type { Cursor } from '../cursor.ts';

const NAME_FORMS = new Map<string, Name['form']>([
  ['Identifier', 'unqualified'],
  ['QualifiedName', 'qualified'],
  ['FullyQualifiedName', 'fullyQualified'],
  ['RelativeName', 'relative'],
]);
const KEYWORD = /^[a-z_]+$/;

export function startsName(cursor: Cursor): boolean {
  return NAME_FORMS.has(cursor.kind);
}

export function startsClassName(cursor: Cursor): boolean {
  return startsName(cursor) || cursor.is('static');
}

/** Takes the next token as a name. A keyword, such as `static` or `array`, is an unqualified one. */
export function takeName(cursor: Cursor): Name {
  const token = cursor.next();
  const form = NAME_FORMS.get(token.kind);
  const prefixed = form === 'fullyQualified' || form === 'relative';
  const text = form === undefined ? token.kind : token.text.slice(prefixed ? token.text.indexOf('\\') + 1 : 0);
  return cursor.locate(token, { kind: 'name', text, form: form ?? 'unqualified' });
}

export function readClassName(cursor: Cursor): Name {
  if (!startsClassName(cursor)) cursor.fail();
  return takeName(cursor);
}

/** A member or a named argument may have any keyword as its name, except `__halt_compiler`. */
export function startsIdentifier(cursor: Cursor): boolean {
  return cursor.is('Identifier') || (KEYWORD.test(cursor.kind) && !cursor.is('__halt_compiler'));
}

export function readIdentifier(cursor: Cursor): string {
  if (!startsIdentifier(cursor)) cursor.fail();
  if (cursor.token.text === '<?=') cursor.refuse('Cannot use "<?=" as an identifier');
  return cursor.next().text;
}

export function readVariableName(cursor: Cursor): string {
  return cursor.expect('Variable').text.slice(1);
}

function startsSingleType(cursor: Cursor, allowStatic: boolean): boolean {
  if (cursor.is('static')) return allowStatic && cursor.has('staticType');
  return startsName(cursor) || cursor.is('array') || cursor.is('callable');
}

function readSingleType(cursor: Cursor, allowStatic: boolean): Name {
  if (!startsSingleType(cursor, allowStatic)) cursor.fail();
  return takeName(cursor);
}

function readIntersection(cursor: Cursor, head: Name, allowStatic: boolean): TypeNode {
  const types = [head];
  while (cursor.accept('&')) types.push(readSingleType(cursor, allowStatic));
  return cursor.locate(head, { kind: 'intersectionType', types });
}

function readUnionMember(cursor: Cursor, allowStatic: boolean): TypeNode {
  if (!cursor.has('intersectionsInUnions') || !cursor.accept('(')) return readSingleType(cursor, allowStatic);
  const head = readSingleType(cursor, allowStatic);
  if (!cursor.is('&')) cursor.fail(['Ampersand']);
  const type = readIntersection(cursor, head, allowStatic);
  cursor.expect(')', ['Ampersand', ')']);
  return type;
}

export function readType(cursor: Cursor, allowStatic: boolean): TypeNode {
  const first = cursor.token;
  if (cursor.accept('?')) {
    return cursor.locate(first, { kind: 'nullableType', type: readSingleType(cursor, allowStatic) });
  }
  const head = readUnionMember(cursor, allowStatic);
  if (head.kind !== 'name' && !cursor.is('|')) cursor.fail(['|']);
  if (head.kind === 'name' && cursor.is('&') && cursor.has('intersectionTypes')) {
    return readIntersection(cursor, head, allowStatic);
  }
  if (!cursor.is('|') || !cursor.has('unionTypes')) return head;
  const types = [head];
  while (cursor.accept('|')) types.push(readUnionMember(cursor, allowStatic));
  return cursor.locate(first, { kind: 'unionType', types });
}

export function startsType(cursor: Cursor, allowStatic: boolean): boolean {
  return (
    startsSingleType(cursor, allowStatic) || cursor.is('?') || (cursor.is('(') && cursor.has('intersectionsInUnions'))
  );
}

/** The type of a parameter or property, if it has one. */
export function readOptionalType(cursor: Cursor): TypeNode | null {
  return startsType(cursor, false) ? readType(cursor, false) : null;
}
