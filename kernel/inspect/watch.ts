// Watching a field of one object, by making it an accessor for a while. The engine needs no hook, so it pays nothing otherwise.
import type { PhpObject } from '../php/values/object.ts';

export interface FieldWatcher<Value> { read?(): void; written?(from: Value, to: Value): void }

export function watchField<Field extends 'rc' | 'cls'>(object: PhpObject, field: Field, watcher: FieldWatcher<PhpObject[Field]>): void {
  let value = object[field];
  Object.defineProperty(object, field, {
    get: () => {
      watcher.read?.();
      return value;
    },
    set: (next: PhpObject[Field]) => {
      watcher.written?.(value, next);
      value = next;
    },
  });
}

export function unwatchField(object: PhpObject, field: 'rc' | 'cls'): void {
  Object.defineProperty(object, field, { value: object[field], writable: true });
}
