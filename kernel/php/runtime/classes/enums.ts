// What PHP adds to an enum: its two properties, its methods and its case objects (zend_enum.c).
import { memory, uncounted } from '../../heap/allocator.ts';
import { ownBytes } from '../../heap/blocks.ts';
import { listOf } from '../../heap/elements.ts';
import { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { PhpObject } from '../../values/object.ts';
import { CountedString, isInterned, unboxed, type Unboxed } from '../../values/strings.ts';
import { typeName, valueName } from '../../values/type-names.ts';
import { GC_NOT_COLLECTABLE, isFloat, type Key, retain, type Value } from '../../values/value.ts';
import { PhpFunction } from '../calls/function.ts';
import { compileError, deprecated } from '../errors/diagnostics.ts';
import { phpError } from '../errors/exceptions.ts';
import { callerIsStrict } from '../frames/stack.ts';
import { argumentTypeError } from '../natives/argument-errors.ts';
import type { BuiltinFunction, NativeBody } from '../natives/builtin-registry.ts';
import { currentFunctionName } from '../natives/native-frame.ts';
import { allocateObject } from '../objects/objects.ts';
import { toStr } from '../operators/conversions.ts';
import { request } from '../request.ts';
import { coerce, coerceScalar } from '../types/type-checks.ts';
import { type PhpType, TYPE_INT, TYPE_STRING, typeToString } from '../types/type.ts';
import { classConstantValue, initializeClass } from './class-constants.ts';
import { type ClassConstant, type ClassHandlers, type PhpClass, PropertyInfo } from './class.ts';

const HANDLERS: ClassHandlers = {
  uncloneable: true,
  compare: (left, right) => (typeof left === 'boolean' || typeof right === 'boolean' ? undefined : 1),
};

function backingTypeOf(cls: PhpClass): PhpType {
  return { mask: cls.backingType === 'int' ? TYPE_INT : TYPE_STRING, classes: [] };
}

/** Zend frees the expression that stood for a case once it has made the case. */
const CASE_INITIALIZER = 96;
const BACKED_CASE_INITIALIZER = 112;

/** The object of a case, owned. */
export function createEnumCase({ owner, name, initializer }: ClassConstant, given: Value): PhpObject {
  const isLiteral = !owner.isBuiltin && initializer?.folded !== undefined && isInterned(given) && given.length > 1;
  // Zend keeps the literal in a syntax tree, where it is not interned.
  const value = isLiteral ? new CountedString(given) : given;
  if (isLiteral) request.literals.add(value as CountedString);
  const object = allocateObject(owner);
  object.slots = owner.backingType === null ? [name] : [name, retain(value)];
  object.gc |= GC_NOT_COLLECTABLE;
  if (!owner.isBuiltin) memory.keep(-(owner.backingType === null ? CASE_INITIALIZER : BACKED_CASE_INITIALIZER));
  return object;
}

function casesOf(cls: PhpClass): ClassConstant[] {
  return [...cls.constants.values()].filter((constant) => constant.isEnumCase);
}

/** Indexes a backed enum's cases by value, for from() and tryFrom() (zend_enum_build_backed_enum_table). */
export function indexEnumCases(cls: PhpClass): void {
  const index = new Map<Unboxed<Value>, ClassConstant>();
  for (const constant of casesOf(cls)) {
    const value = unboxed((classConstantValue(constant) as PhpObject).slots[1] as Value);
    if (typeName(value) !== cls.backingType) {
      throw phpError(
        'TypeError',
        `Enum case type ${typeName(value)} does not match enum backing type ${cls.backingType}`,
      );
    }
    const twin = index.get(value);
    if (twin !== undefined) {
      throw phpError('Error', `Duplicate value in enum ${cls.name} for cases ${twin.name} and ${constant.name}`);
    }
    index.set(value, constant);
  }
  cls.casesByValue = index;
  memory.keep(bytesOfIndex([...index.keys()] as Key[]));
}

function bytesOfIndex(keys: Key[]): number {
  const table = uncounted(() => {
    const array = new PhpArray();
    for (const key of keys) array.insert(key, null);
    return array;
  });
  return ownBytes(table);
}

function cases(cls: PhpClass): PhpArray {
  return listOf(casesOf(cls).map((constant) => classConstantValue(constant)));
}

function backingValue(cls: PhpClass, argument: Value): Value {
  const strict = callerIsStrict();
  if (argument === null && !strict) {
    deprecated(`${currentFunctionName()}(): Passing null to parameter #1 ($value) of type string|int is deprecated`);
  }
  // A string enum takes its argument as `string|int` does, and only then makes a string of it.
  const type =
    cls.backingType === 'string' && !strict ? { mask: TYPE_INT | TYPE_STRING, classes: [] } : backingTypeOf(cls);
  const given = argument ?? (strict ? null : 0);
  const value =
    (isFloat(given) && !strict ? coerceScalar(TYPE_INT, given) : undefined) ?? coerce(type, given, strict, null);
  if (value === undefined) {
    throw argumentTypeError(1, `must be of type ${typeToString(type)}, ${valueName(argument)} given`);
  }
  return cls.backingType === 'string' ? toStr(value) : value;
}

function caseFor(cls: PhpClass, argument: Value, isRequired: boolean): Value {
  const value = unboxed(backingValue(cls, argument));
  initializeClass(cls);
  const found = cls.casesByValue!.get(value);
  if (found !== undefined || !isRequired) return found?.value ?? null;
  const text = typeof value === 'string' ? `"${value}"` : String(value as number);
  throw phpError('ValueError', `${text} is not a valid backing value for enum ${cls.name}`);
}

function method(name: string, rest: string, body: (cls: PhpClass, value: Value) => Value): BuiltinFunction {
  return { name, signature: name + rest, body: body as NativeBody };
}

const UNIT_METHODS = [method('cases', '(): array', cases)];
const BACKED_METHODS = [
  ...UNIT_METHODS,
  method('from', '(@string|int $value): static', (cls, value) => caseFor(cls, value, true)),
  method('tryFrom', '(@string|int $value): ?static', (cls, value) => caseFor(cls, value, false)),
];

function addProperty(cls: PhpClass, name: string, type: PhpType): void {
  cls.properties.set(
    name,
    Object.assign(new PropertyInfo(name, cls), { type, isReadonly: true, setVisibility: 'protected' as const }),
  );
}

export function addEnumMembers(cls: PhpClass): void {
  cls.handlers = HANDLERS;
  cls.dynamicProperties = 'forbidden';
  addProperty(cls, 'name', { mask: TYPE_STRING, classes: [] });
  if (cls.backingType !== null) addProperty(cls, 'value', backingTypeOf(cls));
  for (const declared of cls.backingType === null ? UNIT_METHODS : BACKED_METHODS) {
    const key = lowerCase(declared.name);
    if (cls.methods.has(key)) throw compileError(`Cannot redeclare ${cls.name}::${key}()`, cls.file, cls.line);
    cls.methods.set(
      key,
      Object.assign(new PhpFunction(request.compiler.builtinSignature(declared), cls), { isStatic: true }),
    );
  }
}
