// Watching a field of one object, by making it an accessor for a while. The engine needs no hook, so it pays nothing
// otherwise.

export interface FieldWatcher<Value> {
  read?(): void;
  written?(from: Value, to: Value): void;
}

let isMuted = false;

/** For looks of dtor's own, which no watcher may take for the program's. */
export function unwatched<Result>(look: () => Result): Result {
  const wasMuted = isMuted;
  isMuted = true;
  try {
    return look();
  } finally {
    isMuted = wasMuted;
  }
}

/**
 * An access is complete before its watcher hears of it. So nothing that the watcher then does, such as ending the
 * watch, can lose a write or change what was read.
 */
export function watchField<Owner extends object, Field extends keyof Owner>(
  object: Owner,
  field: Field,
  watcher: FieldWatcher<Owner[Field]>,
): void {
  let value = object[field];
  Object.defineProperty(object, field, {
    get: () => {
      const read = value;
      if (!isMuted) watcher.read?.();
      return read;
    },
    set: (next: Owner[Field]) => {
      const previous = value;
      value = next;
      if (!isMuted) watcher.written?.(previous, next);
    },
  });
}

export function unwatchField<Owner extends object>(object: Owner, field: keyof Owner): void {
  Object.defineProperty(object, field, { value: object[field], writable: true });
}
