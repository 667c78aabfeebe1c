// Classes, interfaces, traits and enums, and their members.
import type {
  Arguments,
  Attribute,
  ClassDeclaration,
  ConstantItem,
  Located,
  Member,
  Modifier,
  Name,
  PropertyItem,
  TraitAdaptation,
} from '../ast.ts';
import type { Cursor } from '../cursor.ts';
import { declaredAt, readHooks, readSignature } from './functions.ts';
import { readArguments, readAttributes } from './lists.ts';
import { checkModifiers, isModifier, readModifiers } from './modifiers.ts';
import {
  readClassName,
  readIdentifier,
  readOptionalType,
  readType,
  readVariableName,
  startsClassName,
  startsIdentifier,
  startsType,
} from './names.ts';
import { readExpression } from './operators.ts';
import { readBlock } from './statements.ts';

type Heading = Pick<ClassDeclaration, 'type' | 'name' | 'modifiers' | 'attributes'>;

const DECLARATION_STARTS = new Set(['class', 'interface', 'trait', 'enum', 'abstract', 'final']);

function isClassModifier(cursor: Cursor): boolean {
  return cursor.is('abstract') || cursor.is('final') || (cursor.is('readonly') && cursor.has('readonlyClasses'));
}

function expectClassKeyword(cursor: Cursor): Located {
  return cursor.expect(
    'class',
    cursor.has('readonlyClasses') ? ['abstract', 'final', 'readonly', 'class'] : ['abstract', 'final', 'class'],
  );
}

export function startsClassDeclaration(cursor: Cursor): boolean {
  return DECLARATION_STARTS.has(cursor.kind) || (isClassModifier(cursor) && cursor.peek() !== '(');
}

export function readClassDeclaration(cursor: Cursor, first: Located, attributes: Attribute[]): ClassDeclaration {
  const modifiers = checkModifiers(cursor, readModifiers(cursor, isClassModifier), 'class');
  const type = cursor.kind as ClassDeclaration['type'];
  const keyword = modifiers.length > 0 ? expectClassKeyword(cursor) : cursor.next();
  return readClassRest(cursor, declaredAt(first, keyword), {
    type,
    name: cursor.expect('Identifier').text,
    modifiers,
    attributes,
  });
}

export function startsAnonymousClass(cursor: Cursor): boolean {
  return cursor.is('class') || cursor.is('#[') || (isClassModifier(cursor) && cursor.has('anonymousClassModifiers'));
}

export function readAnonymousClass(cursor: Cursor): { declaration: ClassDeclaration; args: Arguments } {
  const first = cursor.token;
  const attributes = readAttributes(cursor);
  const mayModify = cursor.has('anonymousClassModifiers');
  const modifiers = mayModify ? checkModifiers(cursor, readModifiers(cursor, isClassModifier), 'anonymous class') : [];
  const keyword = mayModify ? cursor.expect('class') : cursor.expect('class', ['class', '#[']);
  const args = cursor.is('(') ? readArguments(cursor) : [];
  const declaration = readClassRest(cursor, declaredAt(first, keyword), {
    type: 'class',
    name: null,
    modifiers,
    attributes,
  });
  return { declaration, args };
}

function readClassRest(
  cursor: Cursor,
  place: Located,
  { type, name, modifiers, attributes }: Heading,
): ClassDeclaration {
  const backingType = type === 'enum' && cursor.accept(':') ? readType(cursor, true) : null;
  const parent = type === 'class' && cursor.accept('extends') ? readClassName(cursor) : null;
  const listsInterfaces = type !== 'trait' && cursor.accept(type === 'interface' ? 'extends' : 'implements');
  const interfaces = listsInterfaces ? cursor.list(readClassName) : [];
  const docComment = cursor.takeDocComment();
  cursor.expect('{');
  const members: Member[] = [];
  while (!cursor.accept('}')) members.push(readClassMember(cursor));
  const endLine = cursor.previous.line;
  return cursor.locate(place, {
    kind: 'class',
    type,
    name,
    modifiers,
    parent,
    interfaces,
    backingType,
    members,
    attributes,
    docComment,
    endLine,
  });
}

function readClassMember(cursor: Cursor): Member {
  const first = cursor.token;
  if (cursor.accept('use')) {
    return cursor.locate(first, {
      kind: 'useTraits',
      traits: cursor.list(readClassName),
      adaptations: readAdaptations(cursor),
    });
  }
  const attributes = readAttributes(cursor);
  if (cursor.has('enums') && cursor.accept('case')) return readEnumCase(cursor, first, attributes);
  if (cursor.accept('var')) return readProperties(cursor, first, attributes, ['public']);
  const modifiers = readModifiers(cursor);
  if (cursor.is('function')) return readMethod(cursor, first, attributes, checkModifiers(cursor, modifiers, 'method'));
  if (cursor.accept('const')) {
    return readConstants(
      cursor,
      first,
      attributes,
      checkModifiers(cursor, modifiers, 'class constant', cursor.previous),
    );
  }
  if (modifiers.length === 0) cursor.fail(cursor.has('anyModifierAnywhere') ? ['function'] : ['function', 'const']);
  return readProperties(cursor, first, attributes, checkModifiers(cursor, modifiers, 'property'));
}

function readEnumCase(cursor: Cursor, first: Located, attributes: Attribute[]): Member {
  const docComment = cursor.takeDocComment();
  const place = declaredAt(first, cursor.token);
  const name = readIdentifier(cursor);
  const value = cursor.accept('=') ? readExpression(cursor) : null;
  cursor.expect(';');
  return cursor.locate(place, { kind: 'enumCase', name, value, attributes, docComment });
}

function readMethod(cursor: Cursor, first: Located, attributes: Attribute[], modifiers: Modifier[]): Member {
  const place = declaredAt(first, cursor.next());
  const returnsRef = cursor.acceptAmpersand();
  const name = readIdentifier(cursor);
  const { docComment, params, returnType } = readSignature(cursor);
  const body = cursor.is('{') ? readBlock(cursor) : null;
  if (body === null) cursor.expect(';', [';', '{']);
  const endLine = cursor.previous.line;
  return cursor.locate(place, {
    kind: 'method',
    name,
    modifiers,
    params,
    returnType,
    returnsRef,
    body,
    attributes,
    docComment,
    endLine,
  });
}

/** `NAME = value`, for a class constant, a global one or a directive. */
export function readConstantItem(cursor: Cursor, allowKeyword = false): ConstantItem {
  const first = cursor.token;
  const name = allowKeyword ? readIdentifier(cursor) : cursor.expect('Identifier').text;
  cursor.expect('=');
  return cursor.locate(first, { name, value: readExpression(cursor), docComment: cursor.takeDocComment() });
}

function readConstants(cursor: Cursor, first: Located, attributes: Attribute[], modifiers: Modifier[]): Member {
  const isTyped =
    cursor.has('typedConstants') && startsType(cursor, true) && !(startsIdentifier(cursor) && cursor.peek() === '=');
  const type = isTyped ? readType(cursor, true) : null;
  const items = cursor.list(() => readConstantItem(cursor, true));
  cursor.expect(';', [',', ';']);
  return cursor.locate(first, { kind: 'constants', attributes, modifiers, type, items });
}

function readProperty(cursor: Cursor): PropertyItem {
  const first = cursor.token;
  const name = readVariableName(cursor);
  return cursor.locate(first, {
    name,
    default: cursor.accept('=') ? readExpression(cursor) : null,
    docComment: cursor.takeDocComment(),
    hooks: null,
  });
}

function readProperties(cursor: Cursor, first: Located, attributes: Attribute[], modifiers: Modifier[]): Member {
  const type = readOptionalType(cursor);
  const items = cursor.list(readProperty);
  const hooks = items.length === 1 ? readHooks(cursor) : null;
  if (hooks === null) cursor.expect(';', [',', ';']);
  else cursor.locate(items[0], items[0]).hooks = hooks;
  return cursor.locate(first, { kind: 'properties', attributes, modifiers, type, items });
}

function readAdaptations(cursor: Cursor): TraitAdaptation[] {
  const adaptations: TraitAdaptation[] = [];
  if (cursor.accept(';')) return adaptations;
  cursor.expect('{', [',', ';', '{']);
  while (!cursor.accept('}')) {
    adaptations.push(readAdaptation(cursor));
    cursor.expect(';');
  }
  return adaptations;
}

function readAdaptation(cursor: Cursor): TraitAdaptation {
  const first = cursor.token;
  let trait: Name | null = null;
  if (
    startsClassName(cursor) &&
    !(cursor.is('static') ? cursor.peek() !== '::' : cursor.is('Identifier') && cursor.peek() === 'as')
  ) {
    trait = readClassName(cursor);
    cursor.expect('::');
  }
  const method = readIdentifier(cursor);
  if (trait !== null && cursor.accept('insteadof')) {
    return cursor.locate(first, { kind: 'insteadof', trait, method, excluded: cursor.list(readClassName) });
  }
  cursor.expect('as');
  const modifier = isModifier(cursor) ? (cursor.next().kind as Modifier) : null;
  if (modifier !== null) checkModifiers(cursor, [modifier], 'method', cursor.previous);
  const alias = modifier === null || startsIdentifier(cursor) ? readIdentifier(cursor) : null;
  return cursor.locate(first, { kind: 'alias', trait, method, modifier, alias });
}
