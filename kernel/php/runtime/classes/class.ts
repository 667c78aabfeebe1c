import type { PhpArray } from '../../values/array.ts';
import { lowerCase } from '../../values/bytes.ts';
import type { Visitor } from '../../values/children.ts';
import type { PhpObject } from '../../values/object.ts';
import type { Unboxed } from '../../values/strings.ts';
import type { Cell, Ref, Slot, Value } from '../../values/value.ts';
import type { AttributeInfo, ConstantExpression, PhpFunction } from '../calls/function.ts';
import type { Journal } from '../coroutines/journal.ts';
import type { Place } from '../operators/place.ts';
import { capitalized, upToNul } from '../symbols/names.ts';
import type { PhpType } from '../types/type.ts';
import type { ClassTemplate } from './class-template.ts';

export type Visibility = 'public' | 'protected' | 'private';
export const VISIBILITY_RANK = { public: 0, protected: 1, private: 2 } as const;

export class PropertyInfo {
  readonly name: string;
  /** The class that declares it. */
  owner: PhpClass;
  /** The topmost declaration, whose class decides protected access. */
  prototype: PropertyInfo = this;
  visibility: Visibility = 'public';
  /** Null when the same as `visibility`. A public readonly property has `protected`. */
  setVisibility: Visibility | null = null;
  isStatic = false;
  isReadonly = false;
  isFinal = false;
  isAbstract = false;
  isPromoted = false;
  /** It has hooks and no slot. */
  isVirtual = false;
  /** It hides an ancestor's private property, which code in that ancestor must still reach (ZEND_ACC_CHANGED). */
  shadowsPrivate = false;
  type: PhpType | null = null;
  default: ConstantExpression | null = null;
  /** Its index in an object's slots, or −1 if static or virtual. */
  slot = -1;
  /** A static property's storage, shared with subclasses that do not redeclare it. */
  cell: Cell | null = null;
  getHook: PhpFunction | null = null;
  setHook: PhpFunction | null = null;
  attributes: AttributeInfo[] = [];
  docComment: string | null = null;
  line = 0;

  constructor(name: string, owner: PhpClass) {
    this.name = name;
    this.owner = owner;
  }

  get hasHooks(): boolean {
    return this.getHook !== null || this.setHook !== null;
  }

  /** Whether code in `scope` has access under this visibility, which is the property's own or its `setVisibility`. */
  admits(scope: PhpClass | null, visibility: Visibility): boolean {
    return isVisible(visibility, visibility === 'private' ? this.owner : this.prototype.owner, scope);
  }

  /** Its key in an array cast. */
  get mangledName(): string {
    if (this.visibility === 'public') return this.name;
    return `\0${this.visibility === 'private' ? this.owner.name : '*'}\0${this.name}`;
  }
}

export class ClassConstant {
  readonly name: string;
  owner: PhpClass;
  visibility: Visibility = 'public';
  isFinal = false;
  isEnumCase = false;
  type: PhpType | null = null;
  /** For an enum case, its backing value, if any. */
  initializer: ConstantExpression | null = null;
  /** Owned, once evaluated. */
  value: Value | undefined = undefined;
  isBeingEvaluated = false;
  attributes: AttributeInfo[] = [];
  docComment: string | null = null;
  line = 0;

  constructor(name: string, owner: PhpClass) {
    this.name = name;
    this.owner = owner;
  }
}

/** Steps through a Traversable. What it returns is borrowed. */
export interface ObjectIterator {
  // An iterator that calls PHP code through the journal must do so in a way that can be repeated, in all five methods.
  rewind(journal: Journal): void;
  valid(journal: Journal): boolean;
  current(journal: Journal): Value | Ref;
  key(journal: Journal): Value;
  next(journal: Journal): void;
  /** Lists what it holds. All of that is released when the iteration ends, after `close`. */
  visit(visit: Visitor): void;
  close?(): void;
  /** Lets go of a current value that it keeps, so that the next `current` asks again. */
  forgetCurrent?(): void;
}

/** Why an element or property is fetched: to read it, to test it quietly, or to write or unset something inside it. */
export type FetchMode = 'read' | 'quiet' | 'write' | 'readWrite' | 'unset';
export type PropertyPurpose = 'debug' | 'arrayCast' | 'serialize' | 'varExport' | 'json' | 'objectVars';

/**
 * Where a built-in class departs from ordinary objects (zend_object_handlers). Subclasses inherit these.
 * They are written like built-ins: arguments are borrowed, and a result is borrowed or pooled.
 */
export interface ClassHandlers {
  /** Sets up `object.native`, before any constructor. */
  create?(object: PhpObject): void;
  /** Copies the native state, after `create` and the properties, before `__clone`. */
  clone?(copy: PhpObject, original: PhpObject): void;
  uncloneable?: boolean;
  /** The message of the Error that `new` throws. */
  refusesNew?: string;
  /** Runs in place of `__destruct`. */
  destruct?(object: PhpObject): void;
  /** At least one of the two is an instance. Undefined asks for the ordinary comparison. */
  compare?(left: Value, right: Value): number | undefined;
  /** What stands for its properties, with mangled keys. Undefined asks for the ordinary ones. */
  propertiesFor?(object: PhpObject, purpose: PropertyPurpose): PhpArray | undefined;
  /** Its truth, where that is not always true. */
  asBool?(object: PhpObject): boolean;
  /** The text from which it converts to a number, with no complaint. */
  asNumericText?(object: PhpObject): string;
  count?(object: PhpObject): number;
  /** Undefined asks for the Iterator or IteratorAggregate methods. The iterator takes its own count of the object. */
  iterate?(object: PhpObject, byRef: boolean): ObjectIterator | undefined;
  /** An undefined offset is `[]`. For a write, return a Ref so that the write lands. */
  readDimension?(object: PhpObject, offset: Value | undefined, mode: FetchMode): Value | Ref;
  writeDimension?(object: PhpObject, offset: Value | undefined, value: Value): void;
  /** With `checkEmpty`, whether it is set and truthy. */
  hasDimension?(object: PhpObject, offset: Value, checkEmpty: boolean): boolean;
  unsetDimension?(object: PhpObject, offset: Value): void;
  /**
   * The slot that `$object[$offset] = &$x` binds, or with `isProperty`, that `$object->name = &$x` binds. Undefined if
   * there is none.
   */
  placeToBind?(object: PhpObject, offset: Value, isProperty: boolean): Place | undefined;
  /** Where `+=` and its kin work on a property, if not by reading and then writing it. */
  placeToUpdate?(object: PhpObject, name: string): Place | undefined;
  /** For these four, undefined (or false, where nothing else is returned) asks for the ordinary behaviour. */
  readProperty?(object: PhpObject, name: string, mode: FetchMode): Value | Ref | undefined;
  writeProperty?(object: PhpObject, name: string, value: Value): boolean;
  hasProperty?(object: PhpObject, name: string, checkEmpty: boolean): boolean | undefined;
  unsetProperty?(object: PhpObject, name: string): boolean;
  /** Runs before `->` looks any method up, and may refuse by throwing. */
  checkMethodCall?(object: PhpObject): void;
  /** A method that the class does not list. `key` is lower case. */
  findMethod?(object: PhpObject, key: string): PhpFunction | undefined;
}

export class MagicMethods {
  construct: PhpFunction | null = null;
  destruct: PhpFunction | null = null;
  clone: PhpFunction | null = null;
  get: PhpFunction | null = null;
  set: PhpFunction | null = null;
  isset: PhpFunction | null = null;
  unset: PhpFunction | null = null;
  call: PhpFunction | null = null;
  callStatic: PhpFunction | null = null;
  invoke: PhpFunction | null = null;
  stringify: PhpFunction | null = null;
  debugInfo: PhpFunction | null = null;
}

export type OffsetMethods = Record<'get' | 'set' | 'exists' | 'unset', PhpFunction>;

/** A linked class, interface, trait or enum. */
export class PhpClass {
  readonly name: string;
  /** The name in lower case. */
  readonly key: string;
  /** An anonymous class's name stops at its NUL byte in messages. */
  readonly displayName: string;
  readonly kind: 'class' | 'interface' | 'trait' | 'enum';
  /** Declared abstract. */
  isAbstract = false;
  isFinal = false;
  isReadonly = false;
  isAnonymous = false;
  dynamicProperties: 'deprecated' | 'allowed' | 'forbidden' = 'deprecated';
  serializable = true;
  parent: PhpClass | null = null;
  /** Inherited ones too. */
  interfaces: PhpClass[] = [];
  traits: PhpClass[] = [];
  /** The keys of this class, its parents and its interfaces. */
  ancestors = new Set<string>();
  /** By lower-case name, inherited ones too. */
  methods = new Map<string, PhpFunction>();
  /** By name, static and inherited ones too, in the order in which Reflection lists them. */
  properties = new Map<string, PropertyInfo>();
  /** The property of each slot, with the ancestors' private ones that `properties` hides. */
  slotProperties: PropertyInfo[] = [];
  /** The same, in the order of dumps and loops. Only before PHP 8.1 is that another list. */
  listedProperties: PropertyInfo[] = [];
  /** The order in which the slots are released. Null if that is simply from first to last. */
  storageOrder: number[] | null = null;
  constants = new Map<string, ClassConstant>();
  /** What a new object's slots start as, owned. Null until `initializeClass` has run. */
  defaults: Slot[] | null = null;
  magic = new MagicMethods();
  /** In bytes. 0 until it has had an instance. */
  instanceSize = 0;
  /** Zend allocates the static properties when the first is used. */
  hasAllocatedStatics = false;
  /** Those of ArrayAccess, found at the first use. */
  offsetMethods: OffsetMethods | null = null;
  handlers: ClassHandlers = {};
  backingType: 'int' | 'string' | null = null;
  /** Null for a built-in. */
  file: string | null = null;
  line = 0;
  endLine = 0;
  docComment: string | null = null;
  attributes: AttributeInfo[] = [];
  /** What it was linked from. */
  template!: ClassTemplate;
  /** A backed enum's cases by value, once `initializeClass` has run. */
  casesByValue: Map<Unboxed<Value>, ClassConstant> | null = null;

  constructor(name: string, kind: PhpClass['kind']) {
    this.name = name;
    this.key = lowerCase(name);
    this.displayName = upToNul(name);
    this.kind = kind;
    this.ancestors.add(this.key);
  }

  get isBuiltin(): boolean {
    return this.file === null;
  }

  /** `Class`, `Interface`, `Trait` or `Enum`, as a message starts. */
  get kindName(): string {
    return capitalized(this.kind);
  }

  /** Whether it is, extends or implements the class with this lower-case name. */
  isA(key: string): boolean {
    return this.ancestors.has(key);
  }
}

/** Whether code in `scope` may use a member that `owner` declares (first declares, if it is protected). */
export function isVisible(visibility: Visibility, owner: PhpClass, scope: PhpClass | null): boolean {
  if (visibility === 'public' || owner === scope) return true;
  return visibility === 'protected' && scope !== null && (scope.isA(owner.key) || owner.isA(scope.key));
}

/** `scope Foo` or `global scope`, as access errors end. */
export function describeScope(scope: PhpClass | null): string {
  return scope === null ? 'global scope' : `scope ${scope.displayName}`;
}
