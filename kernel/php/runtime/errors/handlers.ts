// The user's error and exception handlers.
import { owned } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import type { Visitor } from '../../values/children.ts';
import type { Value } from '../../values/value.ts';
import { type Callable, callableName, resolveCallable } from '../calls/callable.ts';
import { call } from '../calls/calls.ts';
import type { Journal } from '../coroutines/journal.ts';
import { request, requestState } from '../request.ts';
import { errorContext } from '../versions/leniency.ts';
import type { Diagnostic } from './diagnostics.ts';
import { guarded, phpError } from './exceptions.ts';

export interface Handler {
  /** Owned, as the user passed it. Null for none. */
  callback: Value;
  levels: number;
}

export class HandlerStack {
  current: Handler = { callback: null, levels: -1 };
  readonly earlier: Handler[] = [];
  private readonly label: string;

  constructor(label: string) {
    this.label = label;
  }

  push(handler: Handler): void {
    this.earlier.push(this.current);
    this.current = handler;
  }

  pop(): void {
    const { callback } = this.current;
    // A destructor that this runs finds no handler.
    this.current = { callback: null, levels: this.current.levels };
    release(callback);
    const setMeanwhile = this.current.callback;
    this.current = this.earlier.pop() ?? { callback: null, levels: -1 };
    release(setMeanwhile);
  }

  visit(visit: Visitor): void {
    visit(this.current.callback, 'internal', this.label);
    for (const { callback } of this.earlier) visit(callback, 'internal', `earlier ${this.label}`);
  }
}

export const errorHandlers = requestState(() => new HandlerStack('error handler'));
export const exceptionHandlers = requestState(() => new HandlerStack('exception handler'));

function resolved(callback: Value): Callable {
  const callable = resolveCallable(callback);
  if (typeof callable === 'string') throw phpError('Error', `Invalid callback ${callableName(callback)}, ${callable}`);
  return callable;
}

/** Calls a stored callback, leaving any exception pending. Gives true if it returned false. */
function callbackDeclines(journal: Journal, callback: Value, ...args: Value[]): boolean {
  const declines = (): boolean => {
    const callable = journal.once(() => resolved(callback));
    return journal.call(callable, ...args) === false;
  };
  return guarded(() => journal.scoped(declines)) ?? false;
}

/** The same, but gives what it returned, owned. */
export function resultOfCallback(callback: Value, argument: Value): Value | undefined {
  return guarded(() => owned(() => call(resolved(callback), argument)));
}

/** Calls the user's error handler, and says whether it handled the error. It is switched off while it runs. */
export function callErrorHandler({ level, message, file, line }: Diagnostic, journal: Journal): boolean {
  const stack = errorHandlers();
  const handler = journal.recall(stack.current);
  const { callback, levels } = handler;
  if (callback === null || !(levels & level)) return false;
  if (request.exception !== null) return true;
  journal.once(() => (stack.current = { callback: null, levels }));
  const declined = journal.owning(callback, () =>
    journal.scoped(() => callbackDeclines(journal, callback, level, message, file, line, ...errorContext())),
  );
  if (stack.current.callback === null) stack.current = handler;
  else release(callback);
  return !declined;
}
