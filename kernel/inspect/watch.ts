// Watching a field of one object, by making it an accessor for a while. The engine needs no hook, so it pays nothing
// otherwise.
import { request } from '../php/runtime/request.ts';
import type { PhpObject } from '../php/values/object.ts';

/** V8 keeps an object that has had an accessor in a larger form for good. Measured on Node 20. */
const BYTES_OF_A_WATCH = 1000;

export interface FieldWatcher<Value> {
  read?(): void;
  written?(from: Value, to: Value): void;
}

const everWatched = new WeakSet<PhpObject>();
let everWatchedCount = 0;

export function watchField<Field extends 'rc' | 'cls'>(
  object: PhpObject,
  field: Field,
  watcher: FieldWatcher<PhpObject[Field]>,
): void {
  if (!everWatched.has(object)) everWatchedCount++;
  everWatched.add(object);
  intercept(object, field, watcher);
}

/**
 * An access is complete before its watcher hears of it. So nothing that the watcher then does, such as ending the
 * watch, can lose a write or change what was read.
 */
export function intercept<Owner extends object, Field extends keyof Owner>(
  object: Owner,
  field: Field,
  watcher: FieldWatcher<Owner[Field]>,
): void {
  let value = object[field];
  Object.defineProperty(object, field, {
    get: () => {
      const read = value;
      watcher.read?.();
      return read;
    },
    set: (next: Owner[Field]) => {
      const previous = value;
      value = next;
      watcher.written?.(previous, next);
    },
  });
}

export function unwatchField<Owner extends object>(object: Owner, field: keyof Owner): void {
  Object.defineProperty(object, field, { value: object[field], writable: true });
}

/** The most that watching can have added to the size of the request's objects. */
export function bytesOfWatches(): number {
  return Math.min(everWatchedCount, request.objects.byHandle.length) * BYTES_OF_A_WATCH;
}
