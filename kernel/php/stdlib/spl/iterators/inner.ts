import { release } from '../../../heap/release.ts';
import { findMethod, syntheticFunction } from '../../../runtime/calls/methods.ts';
import type { ClassHandlers } from '../../../runtime/classes/class.ts';
import { type Journal, NO_JOURNAL } from '../../../runtime/coroutines/journal.ts';
import { checkInterrupt } from '../../../runtime/interrupts.ts';
import { closeIterator, openIterator, type OpenIterator } from '../../../runtime/objects/iteration.ts';
import type { Visitor } from '../../../values/children.ts';
import type { PhpObject } from '../../../values/object.ts';
import { deref, retain, type Value } from '../../../values/value.ts';

export type Recycler = (handle: number) => void;

function attempt<T>(journal: Journal, step: () => T): T | undefined {
  return journal.guarded(() => journal.scoped(step));
}

/**
 * An iterator that another one drives. Like Zend, it holds both the object and an open iteration over it.
 * An exception from a step stays pending while the wrapper finishes its own, with no more calls to PHP code.
 */
export class Inner {
  readonly object: PhpObject;
  private readonly iterator: OpenIterator;

  constructor(object: PhpObject, journal = NO_JOURNAL) {
    this.iterator = openIterator(object, false, journal);
    this.object = retain(object);
  }

  rewind(journal: Journal): void {
    attempt(journal, () => this.iterator.rewind(journal));
  }

  valid(journal: Journal): boolean {
    return attempt(journal, () => this.iterator.valid(journal)) ?? false;
  }

  /** Owned, like the key. Undefined after an exception. */
  current(journal: Journal): Value | undefined {
    return attempt(journal, () => retain(deref(this.iterator.current(journal))));
  }

  key(journal: Journal): Value | undefined {
    return attempt(journal, () => retain(this.iterator.key(journal)));
  }

  forgetCurrent(): void {
    this.iterator.forgetCurrent?.();
  }

  next(journal: Journal): void {
    checkInterrupt();
    attempt(journal, () => this.iterator.next(journal));
  }

  /** With `recycle`, for an owner that is being freed. */
  visit(visit: Visitor, recycle?: Recycler, label = 'inner iterator'): void {
    this.iterator.visit((slot) =>
      visit(slot, 'internal', slot === this.object ? `${label} (in progress)` : 'current value of the inner iterator'),
    );
    if (this.iterator.handle) recycle?.(this.iterator.handle);
    visit(this.object, 'internal', label);
  }

  /** For an owner that is being freed, which releases what `visit` lists. */
  close(): void {
    this.iterator.close?.();
  }

  /** The order in which a finished level goes. It decides which handle is reused first. */
  releaseObjectFirst(): void {
    release(this.object);
    closeIterator(this.iterator);
  }

  release(): void {
    closeIterator(this.iterator);
    release(this.object);
  }
}

/** Handlers for a wrapper that passes calls of unknown methods on to the iterator inside it. */
export function forwardingTo(innerOf: (object: PhpObject) => PhpObject | undefined): ClassHandlers {
  return {
    uncloneable: true,
    findMethod(object, key) {
      const inner = object.cls.magic.call === null ? innerOf(object) : undefined;
      const target = inner && (inner.cls.methods.get(key) ?? inner.cls.handlers.findMethod?.(inner, key));
      if (!target && !inner?.cls.magic.call) return undefined;
      return syntheticFunction(
        target?.name ?? key,
        object.cls,
        (self, holder, args, named, flags) => {
          const receiver = retain(innerOf(self as PhpObject)!);
          const fn = findMethod(receiver, key, null);
          release(holder);
          return fn.apply(fn.isStatic ? receiver.cls : receiver, receiver, args, named, flags);
        },
        target?.signature.params,
      );
    },
  };
}
