import type { PhpClass } from '../runtime/classes/class.ts';
import type { LazyState } from '../runtime/objects/lazy-objects.ts';
import type { PhpArray } from './array.ts';
import type { Visitor } from './children.ts';
import type { Counted, Slot } from './value.ts';

/** Its destructor has run, or never will. */
export const OBJECT_DESTRUCTED = 1;
/** Its constructor threw, so its destructor is skipped. */
export const OBJECT_CONSTRUCTOR_FAILED = 2;
/** A lazy object that is not initialized yet, or a lazy proxy. */
export const OBJECT_LAZY = 4;

/** The hidden state of a built-in class's instance. It keeps plain data only, and no JavaScript closure over state. */
export interface Native {
  /** Lists every counted value that it holds, in the order in which the collector meets them. */
  visit?(visit: Visitor): void;
  /** The same in the order of release, where that differs. `recycle` marks where an open iterator gives back its handle. */
  visitInReleaseOrder?(visit: Visitor, recycle: (handle: number) => void): void;
  /** What it holds is released before the owner's properties. */
  readonly goesFirst?: boolean;
  /** It has frames that are waiting to go on. */
  readonly isSuspended?: boolean;
  /** Lists what it points at without holding. */
  visitWeak?(visit: Visitor): void;
  /** Called as the owner is freed, just before all that `visit` lists is released for it. */
  free?(owner: PhpObject): void;
}

/** Something that points at an object without holding it. */
export interface WeakHolder {
  /** The object is being freed. Returns a value that the caller must now release, if there is one. */
  forget(object: PhpObject): Counted | undefined;
}

/** What few objects need, kept apart so that the rest stay small. */
export class ObjectExtras {
  /** For each property name, which magic accessors are running. */
  guards: Map<string, number> | null = null;
  /** Declared slots that were unset, which makes `__get` apply, as opposed to never initialized. */
  unsetSlots: Set<number> | null = null;
  /** Readonly slots that may be written once more, while cloning. */
  reinitializable: Set<number> | null = null;
  weakHolders: WeakHolder[] | null = null;
  /** The initializer or real instance of a lazy object. */
  lazy: LazyState | null = null;
  /** The position among its properties that `current()` and `next()` use. */
  pointer = 0;
  /** The order of its properties, by mangled name, once an ArrayObject has sorted them. */
  ranks: Map<string, number> | null = null;
}

/** Every PHP object has this one shape, so that the code that touches them stays monomorphic. */
export class PhpObject {
  rc = 1;
  gc = 0;
  readonly cls: PhpClass;
  handle = 0;
  flags = 0;
  /** Declared properties, by `PropertyInfo.slot`. */
  slots: Slot[];
  /** Undeclared properties. Its keys are always strings, and the table itself is never shared or counted. */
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
