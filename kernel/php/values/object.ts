import type { BlockVisitor } from '../heap/allocator.ts';
import type { PhpClass } from '../runtime/classes/class.ts';
import type { LazyState } from '../runtime/objects/lazy-objects.ts';
import type { PhpArray } from './array.ts';
import type { Visitor } from './children.ts';
import type { PhpString } from './strings.ts';
import type { Counted, Slot, Value } from './value.ts';

/** Its destructor has run, or never will. */
export const OBJECT_DESTRUCTED = 1;
/** Its constructor threw, so its destructor is skipped. */
export const OBJECT_CONSTRUCTOR_FAILED = 2;
/** A lazy object that is not initialized yet, or a lazy proxy. */
export const OBJECT_LAZY = 4;
/** It holds `dynamic` as a counted array, which a cast or a clone may have too. */
export const OBJECT_SHARES_TABLE = 8;

/** The hidden state of a built-in class's instance. It must be plain data, so that a snapshot can copy it. */
export interface Native {
  /** Lists every counted value that it holds, in the order in which the collector meets them. */
  visit?(visit: Visitor): void;
  /**
   * Like `visit`, but in the order of release, if that differs. It calls `recycle` at the point where an open iterator
   * gives back its object handle.
   */
  visitInReleaseOrder?(visit: Visitor, recycle: (handle: number) => void): void;
  /** Stands in for `visit` in a collection, if PHP's collector is not shown all that it holds. */
  visitForCollector?(visit: Visitor): void;
  /** What it holds is released before the owner's properties. */
  readonly goesFirst?: boolean;
  /** The collector builds its owner's table of properties, as Zend's does for most of SPL. */
  readonly needsProperties?: boolean;
  /** True for a generator or a fiber that is suspended. */
  readonly isSuspended?: boolean;
  /** Lists what it points at without holding. */
  visitWeak?(visit: Visitor): void;
  /** Called as the owner is freed, just before the values that `visit` lists are released. */
  free?(owner: PhpObject): void;
  /** Lists the blocks that it has allocated and not freed. They are freed with the owner. */
  visitBlocks?(visit: BlockVisitor): void;
}

/** Something that points at an object without holding it. */
export interface WeakHolder {
  /** The object is being freed. Returns a value that the caller must now release, if there is one. */
  forget(object: PhpObject): Counted | undefined;
}

/** What few objects need, kept apart so that the rest stay small. */
class ObjectExtras {
  /** For each property name, which of `__get`, `__set`, `__isset` and `__unset` are running. */
  guards: Map<string, number> | null = null;
  /** The names that it keeps for those, by their text. Owned. */
  guardNames: Map<string, PhpString> | null = null;
  /** The declared properties that were unset. `__get` applies to these, but not to one that was never initialized. */
  unsetSlots: Set<number> | null = null;
  /** How many of those are still releasing their values. A table of properties counts them until then. */
  unsetsInProgress = 0;
  /** Readonly slots that may be written once more, while cloning. */
  reinitializable: Set<number> | null = null;
  weakHolders: WeakHolder[] | null = null;
  /** The initializer or real instance of a lazy object. */
  lazy: LazyState | null = null;
  /** The position among its properties that `current()` and `next()` use. */
  pointer = 0;
  /** The order of its properties, by mangled name, once an ArrayObject has sorted them. */
  ranks: Map<string, number> | null = null;
  /** What a reflector's `setAccessible()` was told. */
  isAccessible = false;
}

/** All PHP objects have this one JavaScript class, since V8 is fastest on code that sees a single shape. */
export class PhpObject {
  rc = 1;
  gc = 0;
  readonly cls: PhpClass;
  handle = 0;
  flags = 0;
  /** Declared properties, by `PropertyInfo.slot`. */
  slots: Slot[];
  /** Undeclared properties, under string keys. Change them only through `writableProperties`. */
  dynamic: PhpArray | null = null;
  native: Native | null = null;
  extras: ObjectExtras | null = null;
  /** Whatever the heap's observer noted when the object was made. */
  birth: unknown = null;

  constructor(cls: PhpClass, slots: Slot[]) {
    this.cls = cls;
    this.slots = slots;
  }
}

export function extrasOf(object: PhpObject): ObjectExtras {
  return (object.extras ??= new ObjectExtras());
}

export function isEnumCase(value: Value): value is PhpObject {
  return value instanceof PhpObject && value.cls.kind === 'enum';
}
