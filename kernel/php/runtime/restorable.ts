// How state that is not plain data takes part in a snapshot. See "Snapshots" in docs/architecture.md.

export const SAVE = Symbol('save');

export interface SavedState {
  /** About how much memory the copy takes, if that is more than a few fields. */
  bytes?: number;
  /** The values and the plain data that it points at. The snapshot saves those too. */
  holds?: Iterable<unknown>;
  /** Puts the state back in place. It may be called any number of times, and in any order with other snapshots'. */
  restore(): void;
}

/** A snapshot calls this in place of copying the object's fields. */
export interface Restorable {
  [SAVE](): SavedState;
}
