import { Birthplaces } from '../../inspect/birthplaces.ts';
import type { GrowthCause } from '../../inspect/facts/leaks.ts';
import { formatCount, plural } from '../../inspect/labels.ts';
import { Growth } from '../../inspect/leaks/growth.ts';
import { Mark, marked } from '../../inspect/leaks/mark.ts';
import { BUFFERED_OUTPUT } from '../../inspect/leaks/overhead.ts';
import { FULL_WARM_UP, Trial } from '../../inspect/leaks/trial.ts';
import { collectCycles } from '../../php/heap/collector.ts';
import type { HeapObserver } from '../../php/heap/observer.ts';
import { OwnLimit } from '../../php/heap/own-limits.ts';
import { scoped } from '../../php/heap/pool.ts';
import type { Callable } from '../../php/runtime/calls/callable.ts';
import { call } from '../../php/runtime/calls/calls.ts';
import { guarded, phpError, throwIfPending } from '../../php/runtime/errors/exceptions.ts';
import { callerFrame } from '../../php/runtime/frames/stack.ts';
import { checkInterrupt } from '../../php/runtime/interrupts.ts';
import { argumentValueError } from '../../php/runtime/natives/argument-errors.ts';
import { request } from '../../php/runtime/request.ts';
import { builtin } from '../../php/stdlib/declare.ts';
import { PhpObject } from '../../php/values/object.ts';
import { causesTable } from '../../render/leaks/causes.ts';
import { describeLeak } from '../../render/leaks/verdict.ts';
import { paragraph } from '../../render/report.ts';
import { reportText } from '../../render/text.ts';
import { assertionError, factsAsPhp } from './php-values.ts';

/** A script has no observer until it asks about leaks, so only from then on are birthplaces known. */
class BirthObserver implements HeapObserver {
  readonly ignoresData = true;
  private readonly birthplaces = new Birthplaces();

  created(object: PhpObject): void {
    object.birth = this.birthplaces.at(callerFrame());
  }
}

function looking<Result>(look: () => Result): Result {
  request.observer ??= new BirthObserver();
  try {
    return look();
  } catch (error) {
    throw error instanceof OwnLimit ? phpError('Error', error.message) : error;
  }
}

builtin('Dtor\\mark(): void', () => looking(() => void (marked().mark = new Mark())));

builtin('Dtor\\growth(): array', () => {
  const { mark } = marked();
  if (mark === null) throw phpError('Error', 'Dtor\\growth(): There is no mark: call Dtor\\mark() first');
  return factsAsPhp(looking(() => new Growth(mark).facts()));
});

function leakError(causes: GrowthCause[], evidence: string): Error {
  const blocks = [paragraph('It leaks: ', ...describeLeak(causes[0]), '.'), ...causesTable(causes, 'Each run')];
  return assertionError(reportText([...blocks, paragraph(evidence)]));
}

function trialOf(work: Callable): Trial {
  return new Trial({
    // A test runner buffers all that a test prints.
    excused: BUFFERED_OUTPUT,
    run() {
      checkInterrupt();
      scoped(() => void call(work));
      throwIfPending();
    },
    collect() {
      collectCycles();
      throwIfPending();
    },
  });
}

builtin('Dtor\\assertNoLeak(callable $work, int $runs = 5): void', (work, runs) => {
  if (runs < 1) throw argumentValueError(2, 'must be greater than 0');
  const suspects = looking(() => trialOf(work).sample(runs));
  if (suspects.length === 0) return;
  // Only a longer trial can tell a leak from a cache that is still filling.
  const verdict = guarded(() => looking(() => trialOf(work).judge(Math.max(runs, FULL_WARM_UP))));
  if (verdict === undefined) {
    if (!(request.exception instanceof PhpObject)) return throwIfPending();
    throw leakError(suspects, `It grew in ${plural(runs, 'run')}. The work threw before more could show a bound.`);
  }
  const seen = `the last ${formatCount(verdict.measured)} of ${plural(1 + runs + verdict.runs, 'run')}`;
  if (verdict.leaks) throw leakError(verdict.causes, `It kept growing through ${seen}.`);
});
