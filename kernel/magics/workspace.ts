// What a magic may ask of the session that runs it.
import type { LastHeld } from '../inspect/find-death.ts';
import type { Mark } from '../inspect/growth.ts';
import type { History } from '../inspect/history.ts';
import type { Recording } from '../inspect/recording.ts';
import type { Block } from '../render/report.ts';

/** How a piece of PHP ended. All text is Unicode. */
export type PieceOutcome =
  | { kind: 'ok' | 'exit' }
  | { kind: 'parse' | 'exception' | 'fatal' | 'interrupt'; name: string; message: string; details: string[] };

/** A piece of PHP that ran for real. `line` is where it starts in its cell. */
export interface TranscriptEntry { cell: number; line: number; code: string; outcome: PieceOutcome['kind'] }

export type Ending = 'end' | 'exit' | 'exception' | 'fatal';
/** Run some code, or end the request as a script would. */
export type Plan = { code: string; line: number } | { ending: Ending };

export interface Rehearsal {
  recording: Recording;
  outcome: PieceOutcome;
  /** Whether the request ended. */
  ended: boolean;
  exitStatus: number;
  /** What it would have done to files, as phrases. */
  effects: string[];
}

export interface Workspace {
  readonly history: History;
  readonly lastHeld: LastHeld;
  /** One list for each request so far. The last is the current one. */
  readonly transcripts: TranscriptEntry[][];
  mark: Mark | null;
  tracing: boolean;

  show(blocks: Block[], facts?: object): void;
  /** `afterStatement` is told of each statement of the top-level code, once it is done. */
  run(code: string, line: number, afterStatement?: (statement: { line: number; statementText: string }) => void): PieceOutcome;
  /** Carries out a plan, lets `look` see the result, and then puts everything back. */
  preview(plan: Plan, look?: () => void): Rehearsal;
  /** Carries out a plan for real. If that ends the request, a new one starts. */
  commit(plan: Plan): Rehearsal;
  reset(all: boolean): void;
}
