// Class names, class constants and static properties as compiled code uses them.
import { allocatedSize, memory } from '../../heap/allocator.ts';
import { ZVAL_SIZE } from '../../heap/blocks.ts';
import { lowerCase } from '../../values/bytes.ts';
import { PhpObject } from '../../values/object.ts';
import { unboxed } from '../../values/strings.ts';
import { typeName, valueName } from '../../values/type-names.ts';
import { type Cell, deref, type Value } from '../../values/value.ts';
import type { Self } from '../calls/function.ts';
import { deprecated } from '../errors/diagnostics.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { maySet, setVisibilityError, uninitializedError } from '../objects/property-lookup.ts';
import { toStr } from '../operators/conversions.ts';
import { Place, temporaryPlace } from '../operators/place.ts';
import { request } from '../request.ts';
import { findClass, requireClass } from '../symbols/lookup.ts';
import { specialClass } from '../symbols/names.ts';
import { TYPE_MIXED } from '../types/type.ts';
import { fetchClassConstant, initializeClass } from './class-constants.ts';
import type { FetchMode, PhpClass, PropertyInfo } from './class.ts';

/** Caches the class that a name in the source means. */
export class ClassSite {
  readonly name: string;
  epoch = 0;
  cls: PhpClass | null = null;

  constructor(name: string) {
    this.name = name;
  }

  resolve(): PhpClass {
    return this.remember(requireClass(this.name));
  }

  remember(cls: PhpClass): PhpClass {
    this.epoch = request.epoch;
    return (this.cls = cls);
  }
}

export function classOfSelf(self: Self): PhpClass | null {
  return self instanceof PhpObject ? self.cls : self;
}

/** `self`, `parent` or `static`. */
export function relativeClass(
  word: string,
  scope: PhpClass | null,
  self: Self,
  verb = 'access',
  inInitializer = false,
): PhpClass {
  const cls = word === 'static' ? classOfSelf(self) : scope;
  if (cls === null) {
    const where = verb === 'use' && !inInitializer ? 'in the global scope' : 'when no class scope is active';
    throw phpError('Error', `Cannot ${verb} "${word}" ${where}`);
  }
  if (word !== 'parent') return cls;
  if (cls.parent === null) throw phpError('Error', `Cannot ${verb} "parent" when current class scope has no parent`);
  return cls.parent;
}

/** The class that an object or a string stands for. For `instanceof`, nothing is loaded and nothing need be found. */
export function classOfValue(given: Value, scope: PhpClass | null, self: Self, mustExist: boolean): PhpClass | null {
  const value = unboxed(given);
  if (value instanceof PhpObject) return value.cls;
  throwIfPending();
  if (typeof value !== 'string') throw phpError('Error', 'Class name must be a valid object or a string');
  const special = specialClass(value);
  if (special !== null) return relativeClass(special, scope, self);
  return mustExist ? requireClass(value) : findClass(value, false);
}

export function classNameOf(value: Value): string {
  if (value instanceof PhpObject) return value.cls.name;
  throw phpError('TypeError', `Cannot use "::class" on ${valueName(value)}`);
}

/** For `instanceof` and `catch`. The name may be an alias. */
export class InstanceSite {
  readonly key: string;
  accepted: PhpClass | null = null;
  /** The last class that failed the test. That answer holds until another class or alias is declared. */
  private rejected: PhpClass | null = null;
  private classCount = 0;
  private epoch = 0;

  constructor(name: string) {
    this.key = lowerCase(name);
  }

  test(cls: PhpClass): boolean {
    const { classes, epoch } = request;
    if (cls === this.rejected && classes.size === this.classCount && epoch === this.epoch) return false;
    const matches = cls.isA(this.key) || cls.isA(classes.get(this.key)?.key ?? '');
    if (matches) this.accepted = cls;
    else [this.rejected, this.classCount, this.epoch] = [cls, classes.size, epoch];
    return matches;
  }
}

export class ClassConstantSite {
  epoch = 0;
  cls: PhpClass | null = null;
  /** Borrowed from the constant. */
  value: Value = null;

  fetch(cls: PhpClass, nameValue: Value, scope: PhpClass | null, writtenClass?: string): Value {
    const name = unboxed(nameValue);
    if (typeof name !== 'string') {
      throw phpError('TypeError', `Cannot use value of type ${typeName(name)} as class constant name`);
    }
    if (lowerCase(name) === 'class') return cls.name;
    const value = fetchClassConstant(cls, name, scope, writtenClass);
    if (cls.constants.get(name)!.attributes.length === 0) {
      [this.epoch, this.cls, this.value] = [request.epoch, cls, value];
    }
    return value;
  }
}

/** zend_class_init_statics */
function allocateStatics(cls: PhpClass | null): void {
  if (cls === null || cls.hasAllocatedStatics) return;
  cls.hasAllocatedStatics = true;
  const count = [...cls.properties.values()].filter(({ isStatic }) => isStatic).length;
  if (count > 0) memory.keep(allocatedSize(count * ZVAL_SIZE));
  allocateStatics(cls.parent);
}

export class StaticPropertySite {
  epoch = 0;
  cls: PhpClass | null = null;
  cell: Cell | null = null;
  /** The types that may be stored with no further check. */
  mask = 0;

  find(cls: PhpClass, nameValue: Value, scope: PhpClass | null, quiet: boolean): PropertyInfo | null {
    const name = toStr(nameValue);
    const info = cls.properties.get(name);
    const isHidden = info !== undefined && !info.admits(scope, info.visibility);
    if (isHidden || !info?.isStatic) {
      if (quiet) return null;
      const problem = isHidden ? `Cannot access ${info.visibility}` : 'Access to undeclared static';
      throw phpError('Error', `${problem} property ${cls.displayName}::$${name}`);
    }
    initializeClass(cls);
    allocateStatics(cls);
    if (cls.kind === 'trait') {
      deprecated(
        `Accessing static trait property ${cls.name}::$${name} is deprecated, ` +
          'it should only be accessed on a class using the trait',
      );
    } else {
      [this.epoch, this.cls, this.cell] = [request.epoch, cls, info.cell];
      this.mask = maySet(info, scope) ? (info.type?.mask ?? TYPE_MIXED) : 0;
    }
    return info;
  }

  /** Borrowed. */
  read(cls: PhpClass, name: Value, scope: PhpClass | null, quiet: boolean): Value {
    const info = this.find(cls, name, scope, quiet);
    const value = deref(info?.cell!.value);
    if (value === undefined && !quiet) throw uninitializedError(info!);
    return value ?? null;
  }

  /** `whole` says that the property itself is assigned, not something inside it. */
  place(cls: PhpClass, name: Value, scope: PhpClass | null, mode: FetchMode, whole: boolean): Place {
    const info = this.find(cls, name, scope, false)!;
    const value = deref(info.cell!.value);
    if (value === undefined && mode === 'readWrite') throw uninitializedError(info);
    if (maySet(info, scope)) return new Place(info.cell!, 'value', info);
    if (!whole && value instanceof PhpObject) return temporaryPlace(value);
    throw setVisibilityError(info, whole && mode === 'write' ? 'modify' : 'indirectly modify', scope);
  }
}

export function refuseStaticUnset(cls: PhpClass, name: Value): never {
  throw phpError('Error', `Attempt to unset static property ${cls.displayName}::$${toStr(name)}`);
}
