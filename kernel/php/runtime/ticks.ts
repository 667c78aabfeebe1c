// `declare(ticks=N)`, and the functions that run every N statements.
import { scoped } from '../heap/pool.ts';
import type { Visitor } from '../values/children.ts';
import type { Value } from '../values/value.ts';
import { type Callable, visitCallable } from './calls/callable.ts';
import { call } from './calls/calls.ts';
import { guarded } from './errors/exceptions.ts';
import { requestState } from './request.ts';
import { dispatchSignals, ringAlarmIfDue } from './signals.ts';

interface TickFunction {
  callable: Callable;
  args: Value[];
  isRunning: boolean;
}

class Ticks {
  /** All owned. */
  list: TickFunction[] = [];
  statements = 0;
  /** No fiber may start, resume or suspend while tick functions or signal handlers run. */
  depth = 0;

  visit(visit: Visitor): void {
    for (const { callable, args } of this.list) {
      visitCallable(callable, visit, 'tick function');
      for (const argument of args) visit(argument, 'internal', 'tick function argument');
    }
  }
}

export const ticks = requestState(() => new Ticks());

/** ZEND_TICKS */
export function tick(interval: number): void {
  const state = ticks();
  if (++state.statements < interval) return;
  state.statements = 0;
  ringAlarmIfDue();
  dispatchSignals();
  state.depth++;
  for (const entry of state.list) {
    if (entry.isRunning) continue;
    entry.isRunning = true;
    guarded(() => scoped(() => call(entry.callable, ...entry.args)));
    entry.isRunning = false;
  }
  state.depth--;
}
