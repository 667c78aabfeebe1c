// What a session is asked and what it answers. All of it is plain data, and all text is Unicode.
import type { RemoteDebugger } from './debug/protocol.ts';

export type MimeBundle = Record<string, unknown>;

export type CellOutput =
  | { kind: 'stream'; name: 'stdout' | 'stderr'; text: string }
  | { kind: 'display' | 'result'; data: MimeBundle; metadata?: MimeBundle };

/** Which cell of a notebook is run. `above` has the ids of the code cells above it, top first. */
export interface CellPlace {
  cellId: string;
  above?: string[];
}

/** Where a run of a cell has left the timeline. */
export interface TimelineReport {
  mode: 'rewind' | 'append';
  /** The ids of the cells on it, oldest first. */
  timeline: string[];
  /** The execution count of each. It tells two runs of one cell apart, as after `%undo`. */
  counts: number[];
  /** The cell changed nothing, and so is not on the timeline. */
  onlyLooked: boolean;
  /** It wrote a file or read input. */
  hadEffects: boolean;
}

/**
 * `newText` is what the front end should put in the cell's place. Only a cell that was given a place has a `report`.
 */
export type CellOutcome = (
  | { status: 'ok'; newText?: string }
  | { status: 'error'; name: string; message: string; traceback: string[] }
) & { report?: TimelineReport };

export function failure(name: string, message: string, ...details: string[]): CellOutcome {
  return { status: 'error', name, message, traceback: [`${name}: ${message}`, ...details] };
}

/** How a running cell reaches its user. Every call is synchronous: the engine lives in a worker. */
export interface CellChannel {
  emit(output: CellOutput): void;
  /** Blocks for one line. Null when the client takes no input, or on an interrupt. */
  readLine(prompt: string): string | null;
  /** Polled often while code runs. True once for each interrupt. */
  takeInterrupt(): boolean;
}

/** Offsets count UTF-16 code units. */
export interface Completion {
  matches: { text: string; type: string; signature?: string }[];
  start: number;
  end: number;
}
export type Completeness = { status: 'complete' | 'invalid' } | { status: 'incomplete'; indent: string };

export interface Session {
  execute(code: string, cellNumber: number, channel: CellChannel, place?: CellPlace): Promise<CellOutcome>;
  complete(code: string, cursor: number): Completion;
  inspect(code: string, cursor: number): MimeBundle | null;
  isComplete(code: string): Completeness;
}

/** The user of a running cell, as seen from outside the worker. */
export interface CellListener {
  /** Whether a browser has to lay the output out. */
  inPage?: boolean;
  emit(output: CellOutput): void;
  /** Resolves to null when there is no input to be had, and as soon as the signal is aborted. */
  readLine(prompt: string, signal: AbortSignal): Promise<string | null>;
}

/** A session in a worker. It takes one call at a time; only interrupt() and shutDown() may come during one. */
export interface RemoteSession {
  readonly debugger?: RemoteDebugger;
  execute(code: string, cellNumber: number, listener: CellListener, place?: CellPlace): Promise<CellOutcome>;
  complete(code: string, cursor: number): Promise<Completion>;
  inspect(code: string, cursor: number): Promise<MimeBundle | null>;
  isComplete(code: string): Promise<Completeness>;
  interrupt(): void;
  /** Ends the kernel. */
  shutDown(): Promise<void>;
}
