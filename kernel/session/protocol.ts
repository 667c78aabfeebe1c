// What a session is asked and what it answers. All of it is plain data, and all text is Unicode.

export type MimeBundle = Record<string, unknown>;

export type CellOutput =
  | { kind: 'stream'; name: 'stdout' | 'stderr'; text: string }
  | { kind: 'display' | 'result'; data: MimeBundle; metadata?: MimeBundle };

export type CellOutcome = { status: 'ok' } | { status: 'error'; name: string; message: string; traceback: string[] };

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
  execute(code: string, cellNumber: number, channel: CellChannel): Promise<CellOutcome>;
  complete(code: string, cursor: number): Completion;
  inspect(code: string, cursor: number): MimeBundle | null;
  isComplete(code: string): Completeness;
}
