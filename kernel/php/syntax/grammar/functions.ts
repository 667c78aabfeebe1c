// Functions, closures, parameters and property hooks.
import type {
  Attribute,
  Closure,
  ClosureUse,
  FunctionDeclaration,
  Located,
  Parameter,
  PropertyHook,
  Statement,
  TypeNode,
} from '../ast.ts';
import type { Cursor } from '../cursor.ts';
import { readAttributes } from './lists.ts';
import { checkModifiers, isModifier, readModifiers } from './modifiers.ts';
import { readOptionalType, readType, readVariableName } from './names.ts';
import { readArrowBody, readExpression, readUntil } from './operators.ts';
import { readBlock } from './statements.ts';

const PROMOTING = new Set(['public', 'protected', 'private', 'readonly']);

/** Starts at `first`, such as an attribute or a modifier, but has the line of a later part. */
export function declaredAt(first: Located, later: Located): Located {
  return { line: later.line, start: first.start, end: first.end };
}

function isParameterModifier(cursor: Cursor): boolean {
  if (cursor.has('anyModifierAnywhere')) return isModifier(cursor);
  return cursor.has('promotedParameters') && PROMOTING.has(cursor.kind);
}

function readParameter(cursor: Cursor): Parameter {
  const first = cursor.token;
  const attributes = readAttributes(cursor);
  const modifiers = checkModifiers(cursor, readModifiers(cursor, isParameterModifier), 'parameter');
  const type = readOptionalType(cursor);
  const byRef = cursor.has('intersectionTypes') ? cursor.accept('&$') : cursor.acceptAmpersand();
  const variadic = cursor.accept('...');
  const place = declaredAt(first, type ?? cursor.token);
  const name = readVariableName(cursor);
  const docComment = cursor.takeDocComment();
  const initial = cursor.accept('=') ? readExpression(cursor) : null;
  return cursor.locate(place, {
    name,
    type,
    default: initial,
    byRef,
    variadic,
    modifiers,
    hooks: readHooks(cursor),
    attributes,
    docComment,
  });
}

function readParameters(cursor: Cursor): Parameter[] {
  cursor.expect('(');
  const continues = cursor.has('trailingCommaInDeclarations') ? (): boolean => !cursor.is(')') : undefined;
  const params = cursor.is(')') ? [] : cursor.list(readParameter, continues);
  cursor.expect(')');
  return params;
}

function readReturnType(cursor: Cursor): TypeNode | null {
  return cursor.accept(':') ? readType(cursor, true) : null;
}

/** From after the name of a function or method to before its body. */
export function readSignature(cursor: Cursor): Pick<FunctionDeclaration, 'docComment' | 'params' | 'returnType'> {
  return { docComment: cursor.takeDocComment(), params: readParameters(cursor), returnType: readReturnType(cursor) };
}

/** At the keyword `function`: whether a name follows, which makes it a declaration and not a closure. */
export function startsFunctionDeclaration(cursor: Cursor): boolean {
  const after = cursor.peek() === '&' ? cursor.peek(2) : cursor.peek();
  return after === 'Identifier' || after === 'readonly';
}

export function readFunctionDeclaration(cursor: Cursor, first: Located, attributes: Attribute[]): FunctionDeclaration {
  const place = declaredAt(first, cursor.next());
  const returnsRef = cursor.acceptAmpersand();
  const name = cursor.next().text;
  const { docComment, params, returnType } = readSignature(cursor);
  const body = readBlock(cursor);
  return cursor.locate(place, {
    kind: 'function',
    name,
    params,
    returnType,
    returnsRef,
    body,
    attributes,
    docComment,
    endLine: cursor.previous.line,
  });
}

export function readClosure(cursor: Cursor, first: Located, attributes: Attribute[]): Closure {
  const isStatic = cursor.accept('static');
  const isArrow = cursor.is('fn');
  const expected = isStatic ? ['function', 'fn'] : ['function', 'fn', 'static', '#['];
  const keyword = isArrow ? cursor.next() : cursor.expect('function', expected);
  const returnsRef = cursor.acceptAmpersand();
  const docComment = cursor.takeDocComment();
  const params = readParameters(cursor);
  const uses = !isArrow && cursor.accept('use') ? readUses(cursor) : [];
  const returnType = readReturnType(cursor);
  const body = isArrow ? readArrowReturn(cursor) : readBlock(cursor);
  const endLine = isArrow ? cursor.token.line : cursor.previous.line;
  return cursor.locate(declaredAt(first, keyword), {
    kind: 'closure',
    params,
    returnType,
    returnsRef,
    body,
    isStatic,
    isArrow,
    uses,
    attributes,
    docComment,
    endLine,
  });
}

function readArrowReturn(cursor: Cursor): Statement[] {
  cursor.expect('=>');
  return [cursor.locate(cursor.token, { kind: 'return', value: readArrowBody(cursor) })];
}

function startsUse(cursor: Cursor): boolean {
  return cursor.is('Variable') || cursor.is('&$') || cursor.is('&');
}

function readUse(cursor: Cursor): ClosureUse {
  const first = cursor.token;
  if (!startsUse(cursor)) {
    cursor.fail(cursor.has('intersectionTypes') ? ['Variable', '&$', 'Ampersand'] : ['&', 'Variable']);
  }
  const byRef = cursor.acceptAmpersand();
  return cursor.locate(first, { name: readVariableName(cursor), byRef });
}

function readUses(cursor: Cursor): ClosureUse[] {
  cursor.expect('(');
  const trailingComma = cursor.has('trailingCommaInDeclarations');
  const uses = cursor.list(readUse, trailingComma ? startsUse : undefined);
  cursor.expect(')', trailingComma ? [')'] : [',', ')']);
  return uses;
}

/** The hooks of a property or promoted parameter, if it has a list of them. */
export function readHooks(cursor: Cursor): PropertyHook[] | null {
  if (!cursor.has('propertyHooks') || !cursor.accept('{')) return null;
  cursor.descend();
  const hooks: PropertyHook[] = [];
  while (!cursor.accept('}')) hooks.push(readHook(cursor));
  cursor.ascend();
  return hooks;
}

function readHook(cursor: Cursor): PropertyHook {
  const first = cursor.token;
  const attributes = readAttributes(cursor);
  const modifiers = checkModifiers(cursor, readModifiers(cursor), 'property hook');
  const returnsRef = cursor.acceptAmpersand();
  const name = cursor.expect('Identifier');
  const docComment = cursor.takeDocComment();
  const params = cursor.is('(') ? readParameters(cursor) : null;
  let body: PropertyHook['body'] = null;
  if (cursor.is('{')) body = readBlock(cursor);
  else if (cursor.accept('=>')) body = readUntil(cursor, ';');
  else cursor.expect(';', ['=>', ';', '{']);
  return cursor.locate(declaredAt(first, name), {
    name: name.text,
    modifiers,
    returnsRef,
    params,
    body,
    attributes,
    docComment,
    endLine: cursor.previous.line,
  });
}
