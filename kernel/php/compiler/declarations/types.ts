// Type declarations and their checks (zend_compile_typename).
import { compileWarning, E_COMPILE_WARNING } from '../../runtime/errors/diagnostics.ts';
import { request } from '../../runtime/request.ts';
import { specialClass } from '../../runtime/symbols/names.ts';
import { typeBit } from '../../runtime/types/type-checks.ts';
import {
  type ClassName,
  type PhpType,
  TYPE_ARRAY,
  TYPE_BOOL,
  TYPE_CALLABLE,
  TYPE_FALSE,
  TYPE_FLOAT,
  TYPE_INT,
  TYPE_MIXED,
  TYPE_NEVER,
  TYPE_NULL,
  TYPE_OBJECT,
  TYPE_STATIC,
  TYPE_STRING,
  TYPE_TRUE,
  TYPE_VOID,
  typeToString,
} from '../../runtime/types/type.ts';
import type { Name, TypeNode } from '../../syntax/ast.ts';
import { lowerCase } from '../../values/bytes.ts';
import { isInt, type Value } from '../../values/value.ts';
import { type Context, isScopeKnown } from '../context.ts';
import { checkSpecialClass } from '../names.ts';
import { checkClassName, fail } from './errors.ts';

const BUILTIN_TYPES = new Map([
  ['null', TYPE_NULL],
  ['false', TYPE_FALSE],
  ['true', TYPE_TRUE],
  ['void', TYPE_VOID],
  ['bool', TYPE_BOOL],
  ['int', TYPE_INT],
  ['float', TYPE_FLOAT],
  ['string', TYPE_STRING],
  ['iterable', TYPE_ARRAY],
  ['object', TYPE_OBJECT],
  ['mixed', TYPE_MIXED],
  ['never', TYPE_NEVER],
]);
const LATER_TYPES = new Map<string, 'hasMixedType' | 'hasNeverType' | 'hasLiteralTypes'>([
  ['mixed', 'hasMixedType'],
  ['null', 'hasMixedType'],
  ['false', 'hasMixedType'],
  ['never', 'hasNeverType'],
  ['true', 'hasLiteralTypes'],
]);
const KEYWORD_TYPES = new Map([
  ['array', TYPE_ARRAY],
  ['callable', TYPE_CALLABLE],
  ['static', TYPE_STATIC],
]);
const CONFUSABLE_TYPES = new Map([
  ['boolean', 'bool'],
  ['integer', 'int'],
  ['double', 'float'],
  ['resource', null],
]);

function className(name: string): ClassName {
  return { name, key: lowerCase(name) };
}

function warnIfConfusable(node: Name, resolved: string, { unit }: Context): void {
  const meant = CONFUSABLE_TYPES.get(node.text);
  if (meant === undefined || node.form !== 'unqualified' || unit.names.hasClassImport(node.text)) return;
  const problem =
    meant === null
      ? `"${node.text}" is not a supported builtin type and will be interpreted as a class name.`
      : `"${node.text}" will be interpreted as a class name. Did you mean "${meant}"?`;
  const orImport = unit.names.namespace === '' ? '' : ' or import the class with "use"';
  compileWarning(
    E_COMPILE_WARNING,
    `${problem} Write "\\${resolved}"${orImport} to suppress this warning`,
    unit.file,
    node.line,
  );
}

function resolveClassType(node: Name, context: Context, line: number): string {
  const name = context.unit.names.resolveClass(node);
  const special = specialClass(name);
  if (special === null) {
    checkClassName(name, 'a type name', context, line);
    warnIfConfusable(node, name, context);
    return name;
  }
  checkSpecialClass(special, context, line);
  if (!isScopeKnown(context) || context.cls!.name.includes('\0')) return name;
  return special === 'self' ? context.cls!.name : context.cls!.parentName!;
}

function compileSingle(node: Name, context: Context, line: number): PhpType {
  const key = lowerCase(node.text);
  const keyword = node.form === 'unqualified' ? KEYWORD_TYPES.get(key) : undefined;
  if (keyword === TYPE_STATIC && context.cls === null && isScopeKnown(context) && context.unit.file !== null) {
    fail('Cannot use "static" when no class scope is active', context, line);
  }
  const mask = keyword ?? BUILTIN_TYPES.get(key);
  const trait = LATER_TYPES.get(key);
  const isTooNew = trait !== undefined && context.unit.file !== null && !request.profile[trait];
  if (mask === undefined || isTooNew) return { mask: 0, classes: [[className(resolveClassType(node, context, line))]] };
  if (node.form !== 'unqualified') fail(`Type declaration '${key}' must be unqualified`, context, line);
  return key === 'iterable' ? { mask, classes: [[className('Traversable')]], isIterable: true } : { mask, classes: [] };
}

function compileIntersection(nodes: TypeNode[], context: Context, line: number): ClassName[] {
  const members: ClassName[] = [];
  for (const node of nodes) {
    const type = compileSingle(node as Name, context, line);
    const member = type.classes[0]?.[0];
    if (type.mask !== 0 || specialClass(member.name) !== null) {
      fail(`Type ${typeToString(type)} cannot be part of an intersection type`, context, line);
    }
    if (members.some(({ key }) => key === member.key)) {
      fail(`Duplicate type ${member.name} is redundant`, context, line);
    }
    members.push(member);
  }
  return members;
}

function checkRedundantClasses(added: ClassName[], earlier: ClassName[], context: Context, line: number): void {
  const [smaller, larger] = added.length < earlier.length ? [added, earlier] : [earlier, added];
  if (!smaller.every((member) => larger.some(({ key }) => key === member.key))) return;
  const [small, large] = [smaller, larger].map((members) => members.map(({ name }) => name).join('&'));
  if (larger.length === 1) fail(`Duplicate type ${large} is redundant`, context, line);
  const reason = smaller.length === larger.length ? 'with' : 'as it is more restrictive than';
  fail(`Type ${large} is redundant ${reason} type ${small}`, context, line);
}

function compileUnion(nodes: TypeNode[], context: Context, line: number): PhpType {
  const union: PhpType = { mask: 0, classes: [] };
  let namesClass = false;
  for (const node of nodes) {
    const member = compileBare(node, context, line);
    if (member.mask === TYPE_MIXED) fail('Type mixed can only be used as a standalone type', context, line);
    const overlap = union.mask & member.mask;
    if (overlap !== 0) {
      fail(`Duplicate type ${typeToString({ mask: overlap, classes: [] })} is redundant`, context, line);
    }
    if (union.mask & TYPE_BOOL && member.mask & TYPE_BOOL) {
      fail('Type contains both true and false, bool must be used instead', context, line);
    }
    union.mask |= member.mask;
    for (const added of member.classes) {
      for (const earlier of union.classes) checkRedundantClasses(added, earlier, context, line);
      union.classes.push(added);
      namesClass ||= !member.isIterable;
    }
  }
  if (union.mask & TYPE_OBJECT && (namesClass || union.mask & TYPE_STATIC)) {
    fail(`Type ${typeToString(union)} contains both object and a class type, which is redundant`, context, line);
  }
  return union;
}

function compileBare(node: TypeNode, context: Context, line: number): PhpType {
  if (node.kind === 'name') return compileSingle(node, context, line);
  if (node.kind === 'unionType') return compileUnion(node.types, context, line);
  if (node.kind === 'intersectionType') return { mask: 0, classes: [compileIntersection(node.types, context, line)] };
  const type = compileBare(node.type, context, line);
  if (type.mask === TYPE_MIXED) {
    fail('Type mixed cannot be marked as nullable since mixed already includes null', context, line);
  }
  if (type.mask === TYPE_NULL) fail('null cannot be marked as nullable', context, line);
  return { ...type, mask: type.mask | TYPE_NULL };
}

export function compileType(node: TypeNode, context: Context, line: number): PhpType {
  const type = compileBare(node, context, line);
  const isLiteral = type.classes.length === 0 && !(type.mask & ~(TYPE_NULL | TYPE_FALSE));
  if (isLiteral && context.unit.file !== null && !request.profile.hasLiteralTypes) {
    fail(`${type.mask === TYPE_NULL ? 'Null' : 'False'} can not be used as a standalone type`, context, line);
  }
  for (const [bit, name] of [
    [TYPE_VOID, 'Void'],
    [TYPE_NEVER, 'never'],
  ] as const) {
    if (type.mask & bit && (type.mask !== bit || type.classes.length > 0)) {
      fail(`${name} can only be used as a standalone type`, context, line);
    }
  }
  return type;
}

export function isIntersection(type: PhpType): boolean {
  return type.mask === 0 && type.classes.length === 1 && type.classes[0].length > 1;
}

/** Whether a value that the compiler knows suits a type (zend_is_valid_default_value). */
export function isValidDefault(type: PhpType, value: Value): boolean {
  const suitable = isInt(value) ? TYPE_INT | TYPE_FLOAT : typeBit(value);
  return (type.mask & suitable) !== 0;
}
