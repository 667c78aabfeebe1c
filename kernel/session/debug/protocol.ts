// What passes between a debugger's client and the session. All of it is plain data, and all text is Unicode.

/** A cell, or other code that has no file, is known by its text. */
export type SourceName = { text: string } | { file: string };

export type StopFilter = 'destructors' | 'collections';
export type Resumption = 'continue' | 'next' | 'stepIn' | 'stepOut';
export type StopReason = 'breakpoint' | 'step' | 'pause' | 'exception' | 'data breakpoint';

export interface DebugSettings {
  isAttached: boolean;
  breakpoints: { source: SourceName; lines: number[] }[];
  filters: StopFilter[];
}

export interface StackFrame {
  id: number;
  name: string;
  /** Null for PHP's own work, when no code of the program is running. */
  source: { name: string; of: SourceName } | null;
  line: number;
}

/** One whose `reference` is not 0 has variables of its own. References hold until the code goes on. */
export interface Variable {
  name: string;
  value: string;
  reference: number;
}

/** For each kind of question, what it is given and what it answers. Without a frame, it is about the globals. */
export interface Questions {
  /** For each line, the one at which a breakpoint there stops, or null if it never does. */
  lines(asked: { source: SourceName; lines: number[] }): (number | null)[];
  file(asked: { file: string }): string;
  stack(asked: object): StackFrame[];
  scopes(asked: { frame: number }): Omit<Variable, 'value'>[];
  variables(asked: { reference?: number }): Variable[];
  describe(asked: { name: string; frame?: number }): string;
  evaluate(asked: { code: string; frame?: number }): { text: string; failed: boolean };
}

export type Question = { [Kind in keyof Questions]: { about: Kind } & Parameters<Questions[Kind]>[0] }[keyof Questions];

export type DebugCommand =
  | { kind: 'configure'; settings: DebugSettings }
  | { kind: 'pause' }
  /** Code that has not stopped forgets a `pause`. */
  | { kind: 'resume'; how: Resumption }
  | { kind: 'ask'; id: number; question: Question };

export type DebugNews =
  | { kind: 'stopped'; reason: StopReason; description: string }
  | { kind: 'continued' }
  | { kind: 'answer'; id: number; value: unknown }
  | { kind: 'refusal'; id: number; message: string }
  /** The worker is gone, with its settings and the questions that it had not answered. */
  | { kind: 'lost' };

/** The session's end. It has to work while code runs, so every call is synchronous. */
export interface DebugLine {
  take(): DebugCommand | undefined;
  /** Blocks until there may be a command, and at most for a moment, so that an interrupt is noticed. */
  wait(): void;
  post(news: DebugNews): void;
  /** Has `receive` called with each command that comes while the session's thread is free. */
  listen(receive: (command: DebugCommand) => void): void;
}

/** The client's end. Unlike a session's calls, commands may come at any time. */
export interface RemoteDebugger {
  send(command: DebugCommand): void;
  listen(receive: (news: DebugNews) => void): void;
}

/** The question cannot be answered. The message is a sentence for the user. */
export class DebugRefusal extends Error {}
