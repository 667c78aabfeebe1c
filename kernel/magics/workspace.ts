// What a magic may ask of the session that runs it.
import type { Facts } from '../inspect/facts.ts';
import type { Film } from '../inspect/facts/film.ts';
import type { FilmRecorder } from '../inspect/film/recorder.ts';
import type { Past } from '../inspect/life/subject.ts';
import type { Recording } from '../inspect/recording.ts';
import type { ScriptRuns } from './runs/script-runs.ts';
import type { EarlierFiles, Verifier } from './scripts/verifier.ts';
import type { Directive, KeptDeclaration } from '../php/notebook/kept.ts';
import type { Ending } from '../php/notebook/notebook.ts';
import type { Version } from '../php/runtime/versions/profiles.ts';
import type { Statement } from '../php/syntax/ast.ts';
import type { Counted } from '../php/values/value.ts';
import type { Block } from '../render/report.ts';

/** How a piece of PHP ended. All text is Unicode. */
export type PieceOutcome =
  | { kind: 'ok' | 'exit' }
  | { kind: 'parse' | 'exception' | 'fatal' | 'interrupt'; name: string; message: string; traceback: string[] };

/** A piece of PHP that ran for real. `code` is Unicode, with no opening tag, and may lack its last `;`. */
export interface TranscriptEntry {
  cell: number;
  /** Null if the client sent none. */
  cellId: string | null;
  line: number;
  code: string;
  outcome: PieceOutcome['kind'];
  /** False if it did not compile. */
  ran: boolean;
  /** As bytes. After `exit`, it has the output of the shutdown too. */
  printed: string;
}

/** All that one request has run. */
export interface Transcript {
  version: Version;
  /** What it took over from the request before, in an order in which it can be declared. */
  kept: KeptDeclaration[];
  /** The `namespace`, `use` and `declare` in force at its start. */
  directives: readonly Directive[];
  /** As they were at its start. */
  files: EarlierFiles;
  pieces: TranscriptEntry[];
  /** What an ordinary shutdown prints after the last piece, if one was previewed or committed there. */
  shutdownOutput: string | null;
  hasShutDown: boolean;
}

/** A script that `%%compare` ran, as bytes. Its lines are those of its cell. */
export interface Comparison {
  cell: number;
  version: Version;
  source: string;
  output: string;
  /** Whether it showed the value of its last expression. */
  showsValue: boolean;
  files: EarlierFiles;
}

/** Run some code, or end the request as a script would. */
export type Plan = { line: number; recorder?: FilmRecorder } & ({ code: string } | { ending: Ending });

export interface Rehearsal {
  recording: Recording;
  /** Only if the plan had a recorder. */
  film?: Film;
  outcome: PieceOutcome;
  /** Whether the request ended. */
  ended: boolean;
  /** By reason, the objects that ended with no call of their destructor. It must be read before a preview is undone. */
  undestructed: Map<string, string[]>;
  exitStatus: number;
  /** The name of the signal that ended it. */
  killedBy: string | null;
  /** What it would have done to files, as phrases. */
  effects: string[];
  /** Sentences on what a commit has done to the session. */
  notes: string[];
}

export interface DoneStatement {
  kind: Statement['kind'];
  line: number;
  statementText: string;
}

/** `only` is the name of a class, as it was typed. */
export interface Tracing {
  only?: string;
}

export interface RunOptions {
  trace?: Tracing;
  recorder?: FilmRecorder;
  /** Called before each thing that is shown meanwhile. */
  beforeOutput?: () => void;
  /** Told of each statement of the top-level code, once it is done. */
  afterStatement?: (statement: DoneStatement) => void;
}

/** A value at whose changes the debugger stops. It has no count on the value. */
export interface Watch {
  target: string;
  value: Counted;
}

export type RerunMode = 'rewind' | 'append';

/** One run of a cell. `cell` is its number, and `cellId` is null if the client sent none. */
export interface CellRun {
  cell: number;
  cellId: string | null;
  source: string;
}

export interface RunningCell extends CellRun {
  /** The ids of the code cells above it, if the client sent them. */
  idsAbove?: string[];
}

/** The timeline, as seen from the cell that is running. */
export interface Cells {
  mode: RerunMode;
  readonly running: RunningCell;
  /** The runs that made the state which the cell found, oldest first. */
  readonly above: CellRun[];
  /** How many runs come after those. Only a cell that has changed nothing has any. */
  readonly countBelow: number;
  /** Brings back the timeline from before the last rewind. Returns false if there has been none. */
  undo(): boolean;
}

export interface Workspace extends Past {
  readonly cells: Cells;
  /** One for each request so far. The last is the current one. */
  readonly transcripts: Transcript[];
  readonly comparisons: Comparison[];
  readonly runs: ScriptRuns;
  /** Null where no process can be started. */
  readonly verifier: Verifier | null;
  /** The number of the cell that is running. */
  readonly cell: number;
  readonly maxCellBytes: number;
  tracing: Tracing | null;
  watches: readonly Watch[];
  readonly debuggerState: 'attached' | 'detached' | 'unavailable';

  show(blocks: Block[], facts?: Facts): void;
  /** What Shift+Tab shows of a name. */
  describe(name: string): string | null;
  /** Has the action run at the end of this cell, unless the cell fails. */
  afterCell(action: () => void): void;
  /** Ends the cell, and has the front end put this text in the place of one of its lines. */
  replaceLine(line: number, text: string): void;
  /** The files as they are now, whatever cells do to them later. */
  markFiles(): EarlierFiles;
  /** For work in another request, which may be given up with files open. */
  closingNewFiles<Result>(work: () => Result | Promise<Result>): Promise<Result>;
  run(code: string, line: number, options?: RunOptions): PieceOutcome;
  /** Carries out a plan, lets `look` see the result, and then puts everything back. */
  preview(plan: Plan, look?: () => void): Rehearsal;
  /**
   * Lets `body` run any code, with nothing recorded or shown, and then puts everything back. Code that runs again is
   * not compiled again. `effects` are phrases.
   */
  experiment<Result>(body: (run: (code: string, line: number) => PieceOutcome) => Result): {
    result: Result;
    effects: string[];
  };
  /** Carries out a plan for real. If that ends the request, a new one starts. */
  commit(plan: Plan): Rehearsal;
  /** For a change to the mark, `tracing` or `watches`, which puts the cell on the timeline. A replay repeats it. */
  change(make: () => void): void;
  /** Starts a new request, and returns the sentences that say so. */
  reset(options?: { forget?: boolean; version?: Version }): string;
}
