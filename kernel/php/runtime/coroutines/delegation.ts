// One `yield from`: it passes on what is sent or thrown in, and offers what comes out.
import { releaseTemporary } from '../../heap/release.ts';
import { PhpArray } from '../../values/array.ts';
import { PhpObject } from '../../values/object.ts';
import { deref, retain, type Value } from '../../values/value.ts';
import { phpError, throwIfPending } from '../errors/exceptions.ts';
import { checkDelegateRelease } from '../errors/php-bugs.ts';
import { EngineTemporary } from '../frames/code.ts';
import { type Loop, loopToDelegateTo } from '../frames/foreach.ts';
import type { Outcome } from '../frames/frame.ts';
import { GeneratorState } from './generator.ts';
import type { Journal } from './journal.ts';
import { asRestOf } from './resumable.ts';

const STARTS = ['YIELD_FROM'];
const FETCHES = ['FETCH'];

function start(journal: Journal, outer: GeneratorState, source: Value): Delegation {
  if (journal.recall(outer.isClosing)) outer.refuseYieldWhileClosing('yield from');
  const generator = source instanceof PhpObject ? source.native : null;
  if (generator instanceof GeneratorState) {
    if (generator.returned !== undefined) outer.sent = retain(deref(generator.returned));
    else outer.delegate = retain(checkedDelegate(source as PhpObject, outer));
  } else if (source instanceof PhpArray || (source instanceof PhpObject && source.cls.isA('traversable'))) {
    outer.source = loopToDelegateTo(journal, source);
  } else {
    throw phpError('Error', 'Can use "yield from" only with arrays and Traversables');
  }
  outer.isDelegating = true;
  if (outer.delegate !== null && outer.isRunByOuter) outer.skipsResumption = true;
  else if (outer.delegate !== null) outer.keepsDelegateValue = true;
  return new Delegation(outer);
}

export function startDelegation(outer: GeneratorState, source: Value): EngineTemporary {
  return asRestOf(STARTS, start, outer, source);
}

function offerNext(journal: Journal, outer: GeneratorState, source: Loop): boolean {
  const slot = source.fetchWith(journal, true);
  if (slot !== undefined) outer.offer(retain(slot), retain(source.key), false);
  return slot !== undefined;
}

/** The outer generator holds what it delegates to, not this temporary, since it may release that while suspended. */
class Delegation extends EngineTemporary {
  private readonly outer: GeneratorState;
  private isFirst = true;
  /** Zend lets go of what it delegates to before an exception reaches the outer generator. */
  override isBeingMade = true;

  constructor(outer: GeneratorState) {
    super();
    this.outer = outer;
  }

  advance(): Outcome {
    const { outer, isFirst } = this;
    const { inner } = outer;
    this.isFirst = false;
    if (inner === null || inner.frame === null) {
      if (outer.thrown !== null) releaseTemporary(outer.receive());
      throwIfPending();
      return outer.source?.advance() ?? null;
    }
    if (isFirst && outer.keepsDelegateValue && !inner.needsRun) return null;
    if (inner.isRunning) throw phpError('Error', 'Cannot resume an already running generator');
    // From now on, rewinding the inner generator must fail as if it were past its first `yield`.
    if (inner.runs === 0) inner.runs = 2;
    inner.keepsDelegateValue = outer.keepsDelegateValue;
    return inner.run(true);
  }

  /** Whether there is a value to suspend on. */
  fetch(): boolean {
    throwIfPending();
    const { outer } = this;
    const { inner, source } = outer;
    if (source !== null) return asRestOf(FETCHES, offerNext, outer, source);
    if (inner === null || inner.frame !== null) return inner !== null;
    if (inner.returned === undefined) {
      throw phpError('ClosedGeneratorException', 'Generator yielded from aborted, no return value available');
    }
    outer.takeDelegateResult();
    return false;
  }

  /** Owned. */
  result(): Value {
    return this.outer.receive();
  }

  visit(): void {}

  discard(): void {
    const { outer } = this;
    outer.isDelegating = false;
    if (outer.inner?.frame === null) checkDelegateRelease(() => outer.stopDelegating());
    else outer.stopDelegating();
    releaseTemporary(outer.receive());
  }
}

function checkedDelegate(object: PhpObject, outer: GeneratorState): PhpObject {
  const generator = object.native as GeneratorState;
  if (generator.frame === null) {
    throw phpError(
      'Error',
      'Generator passed to yield from was aborted without proper return and is unable to continue',
    );
  }
  if (generator.current() === outer) {
    throw phpError('Error', 'Impossible to yield from the Generator being currently run');
  }
  return object;
}
