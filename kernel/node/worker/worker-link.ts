// What passes between the supervisor and its worker: calls and replies as messages, and all that cannot wait for the
// worker's event loop in shared memory.
import type { Limits } from '../../session/limits.ts';
import type { Reply } from '../../session/calls.ts';
import type { DebugNews } from '../../session/debug/protocol.ts';
import type { DebugLineSetup } from './debug-line.ts';

export type WorkerMessage =
  | Reply
  | { kind: 'debug'; news: DebugNews }
  | { kind: 'pipeFull' }
  | { kind: 'readLine'; prompt: string };

export interface WorkerSetup {
  limits: Limits;
  /** Indexed by INTERRUPTED, ANSWERED and IN_PAGE. */
  flags: Int32Array;
  pipe: SharedArrayBuffer;
  debugLine: DebugLineSetup;
}

export const INTERRUPTED = 0;
export const ANSWERED = 1;
/** Whether the running cell's output goes to a page in a browser. */
export const IN_PAGE = 2;
