// What passes between the supervisor and its worker: calls and replies as messages, and all that cannot wait for the
// worker's event loop in shared memory.
import type { Limits } from './limits.ts';
import type { CellOutcome } from './protocol.ts';

export type Call =
  | { method: 'execute'; code: string; cellNumber: number }
  | { method: 'complete' | 'inspect'; code: string; cursor: number }
  | { method: 'isComplete'; code: string };

export type WorkerMessage =
  | { kind: 'returned'; value: unknown }
  | { kind: 'threw'; stack: string }
  | { kind: 'pipeFull' }
  | { kind: 'readLine'; prompt: string };

export interface WorkerSetup {
  limits: Limits;
  /** Indexed by INTERRUPTED, ANSWERED and IN_PAGE. */
  flags: Int32Array;
  pipe: SharedArrayBuffer;
}

export const INTERRUPTED = 0;
export const ANSWERED = 1;
/** Whether the running cell's output goes to a page in a browser. */
export const IN_PAGE = 2;

export function failure(name: string, message: string, ...details: string[]): CellOutcome {
  return { status: 'error', name, message, traceback: [`${name}: ${message}`, ...details] };
}
