import type { UserFrame } from '../runtime/frames/user-frame.ts';
import type { PhpArray } from '../values/array.ts';
import type { PhpObject } from '../values/object.ts';
import { type Resource } from '../values/resource.ts';
import type { Counted } from '../values/value.ts';

export type ShutdownPhase =
  | 'shutdownFunctions'
  | 'globals'
  | 'remainingObjects'
  | 'outputBuffers'
  | 'session'
  | 'streams'
  | 'connections';

/** The collector has its candidates; has subtracted the edges that they lead to; has put back the living's. */
export type TrialStage = 'candidates' | 'subtracted' | 'scanned';

/** The end of an object's use of a database connection. */
export interface ConnectionEnd {
  /** Null for a persistent connection whose object has gone. */
  owner: PhpObject | null;
  /** The data source name. */
  source: string;
  /** False for a persistent connection that stays open. */
  closes: boolean;
  rollsBack: boolean;
}

/** Told what happens on the heap, as it happens. `request.frame` says where. It must change nothing. */
export interface HeapObserver {
  /** If true, it need not be told of a dying array that frees no object. */
  readonly ignoresData?: boolean;
  created?(object: PhpObject): void;
  opened?(resource: Resource): void;
  /** The array whose serial number is `memory.awaitedArray` has been made. It may still be empty. */
  awaitedArrayMade?(array: PhpArray): void;
  /** A write has met a shared array, and will go to this copy. */
  copied?(original: PhpArray, copy: PhpArray): void;
  /** flock() has taken a lock, or given it up. */
  lockChanged?(stream: Resource, isHeld: boolean): void;
  /** It is about to be closed, which also gives up its lock. */
  closing?(resource: Resource): void;
  /** Its count reached zero. Its destructor, and then the release of what it holds, come next. */
  dying?(value: Counted): void;
  /** Comes just before any `dying`, if the last holder was a variable of a call that is ending. */
  localDies?(frame: UserFrame, value: Counted): void;
  destructorStarts?(object: PhpObject): void;
  destructorEnded?(object: PhpObject): void;
  /** A suspended generator or fiber is being closed, which runs its `finally` blocks and releases its locals. */
  unwindingStarts?(object: PhpObject): void;
  unwindingEnded?(object: PhpObject): void;
  /** Its destructor gave it a new holder. This ends a `dying`. */
  resurrected?(object: PhpObject): void;
  /** All that it held has been released. This ends a `dying` or a `collecting`. */
  freed?(value: Counted): void;
  /** Top-level code is about to unset this variable, or set it to a constant. */
  globalCleared?(name: string): void;
  /**
   * A destructor may suspend its fiber. So whatever began inside a fiber is on hold from `fiberLeft` until the next
   * `fiberEntered`.
   */
  fiberEntered?(fiber: PhpObject): void;
  fiberLeft?(fiber: PhpObject): void;
  collectionStarts?(): void;
  /** From the first stage until `garbageFound`, counts and colours are the collector's. */
  trialReaches?(stage: TrialStage): void;
  subtractedFrom?(candidate: Counted): void;
  /** `doomed` are the objects among it whose destructors come next. */
  garbageFound?(garbage: Counted[], doomed: PhpObject[]): void;
  /** The collector is about to free it, whatever its count. */
  collecting?(value: Counted): void;
  collectionEnded?(): void;
  shutdownPhase?(phase: ShutdownPhase): void;
  /** A function's name, a closure, or an object and its method. */
  shutdownFunctionStarts?(callback: Counted | string, method?: string): void;
  connectionEnds?(end: ConnectionEnd): void;
  /** An error is about to be raised for a limit of dtor's. Real PHP would go on from here. */
  reachedOwnLimit?(message: string): void;
  /** The program printed this while an output buffer was open. */
  buffered?(bytes: string): void;
  /** Shutdown's backward walk over the globals came to this one, and removes it or passes over it. */
  globalVisited?(name: string, pass: number, removed: boolean): void;
}
