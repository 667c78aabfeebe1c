// Class constants and property defaults, which are evaluated when they are first needed.
import { owned, pooled, scoped } from '../../heap/pool.ts';
import { release, releaseAll } from '../../heap/release.ts';
import { PhpObject } from '../../values/object.ts';
import { typeName } from '../../values/type-names.ts';
import { retain, type Slot, type Value } from '../../values/value.ts';
import { deprecationSuffix } from '../calls/deprecation.ts';
import { E_DEPRECATED, E_USER_DEPRECATED, report } from '../errors/diagnostics.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { coerce, coerceForProperty } from '../types/type-checks.ts';
import { TYPE_STATIC, typeToString } from '../types/type.ts';
import { type ClassConstant, isVisible, type PhpClass, type PropertyInfo } from './class.ts';
import { createEnumCase, indexEnumCases } from './enums.ts';

/** Returns an owned value. */
function evaluateConstant(constant: ClassConstant): Value {
  const { owner, type, initializer } = constant;
  return owned(() => {
    const value = initializer === null ? null : pooled(initializer.evaluate(owner));
    if (constant.isEnumCase) return pooled(createEnumCase(constant, value));
    const isOwnInstance = value instanceof PhpObject && value.cls === owner;
    const checked =
      type === null || (type.mask & TYPE_STATIC && isOwnInstance) ? value : coerce(type, value, true, owner);
    if (checked !== undefined) return checked;
    const label = `${owner.displayName}::${constant.name}`;
    throw phpError(
      'TypeError',
      `Cannot assign ${typeName(value)} to class constant ${label} of type ${typeToString(type!)}`,
    );
  });
}

/** Borrowed. An evaluation may need the same constant again, through an autoloader: the first result stays. */
function settleConstant(constant: ClassConstant): Value {
  if (constant.value !== undefined) return constant.value;
  const value = evaluateConstant(constant);
  if (constant.value === undefined) return (constant.value = value);
  release(value);
  return constant.value;
}

/** Borrowed. `writtenClass` is how the code that asks for it names the class. */
export function classConstantValue(constant: ClassConstant, writtenClass?: string): Value {
  if (constant.value !== undefined || writtenClass === undefined) return settleConstant(constant);
  if (constant.isBeingEvaluated) {
    throw phpError('Error', `Cannot declare self-referencing constant ${writtenClass}::${constant.name}`);
  }
  constant.isBeingEvaluated = true;
  try {
    return settleConstant(constant);
  } finally {
    constant.isBeingEvaluated = false;
  }
}

/** The constants whose deprecation message is being worked out. It may mention the constant itself. */
const beingReported = new Set<ClassConstant>();

function reportDeprecation(constant: ClassConstant): void {
  if (constant.attributes.length === 0 || beingReported.has(constant)) return;
  const { owner, name } = constant;
  beingReported.add(constant);
  try {
    const suffix = deprecationSuffix(constant.attributes, owner, owner.isBuiltin);
    if (suffix === null) return;
    const subject = `${constant.isEnumCase ? 'Enum case' : 'Constant'} ${owner.displayName}::${name}`;
    report(owner.isBuiltin ? E_DEPRECATED : E_USER_DEPRECATED, `${subject} is deprecated${suffix}`);
    throwIfPending();
  } finally {
    beingReported.delete(constant);
  }
}

/** `Foo::NAME` as code in `scope` sees it. Borrowed. In a constant expression, pass the class as it is written. */
export function fetchClassConstant(cls: PhpClass, name: string, scope: PhpClass | null, writtenClass?: string): Value {
  const label = `${writtenClass ?? cls.displayName}::${name}`;
  const constant = cls.constants.get(name);
  if (constant === undefined) throw phpError('Error', `Undefined constant ${label}`);
  if (!isVisible(constant.visibility, constant.owner, scope)) {
    throw phpError('Error', `Cannot access ${constant.visibility} constant ${label}`);
  }
  if (cls.kind === 'trait') throw phpError('Error', `Cannot access trait constant ${label} directly`);
  reportDeprecation(constant);
  // Outside a constant expression, PHP creates all the cases of a backed enum at once, to index them for from().
  if (writtenClass === undefined && cls.backingType !== null && !cls.isBuiltin) initializeClass(cls);
  return classConstantValue(constant, writtenClass);
}

/** What a property starts as, owned. */
export function evaluateDefault(property: PropertyInfo): Slot {
  const { default: initial, type, owner } = property;
  if (initial === null) return type === null ? null : undefined;
  return owned(() => {
    const value = pooled(initial.evaluate(owner));
    return type === null ? value : coerceForProperty(property, value, true);
  });
}

function evaluateDefaults(cls: PhpClass): Slot[] {
  const defaults: Slot[] = [];
  try {
    for (const property of cls.slotProperties) {
      defaults.push(property.owner === cls ? evaluateDefault(property) : retain(cls.parent!.defaults![property.slot]));
    }
    for (const property of cls.properties.values()) {
      if (property.cell !== null && property.cell.value === undefined) property.cell.value = evaluateDefault(property);
    }
    if (cls.backingType !== null) scoped(() => indexEnumCases(cls));
    return defaults;
  } catch (error) {
    releaseAll(defaults);
    throw error;
  }
}

/** Evaluates a class's constants and property defaults, the first time it is used (zend_update_class_constants). */
export function initializeClass(cls: PhpClass): void {
  if (cls.defaults !== null) return;
  if (cls.parent !== null) initializeClass(cls.parent);
  for (const constant of cls.constants.values()) settleConstant(constant);
  const defaults = evaluateDefaults(cls);
  if (cls.defaults === null) cls.defaults = defaults;
  else releaseAll(defaults);
}
