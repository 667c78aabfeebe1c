// The state of a RecursiveIteratorIterator: a stack of iterators, and the rules for moving through them.
import { pooled } from '../../../heap/pool.ts';
import type { Journal } from '../../../runtime/coroutines/journal.ts';
import { phpError, throwIfPending } from '../../../runtime/errors/exceptions.ts';
import { checkInterrupt } from '../../../runtime/interrupts.ts';
import { toBool } from '../../../runtime/operators/conversions.ts';
import { request } from '../../../runtime/request.ts';
import type { Visitor } from '../../../values/children.ts';
import { type Native, PhpObject } from '../../../values/object.ts';
import type { Value } from '../../../values/value.ts';
import { objectArgument, overrides } from '../support.ts';
import { Inner, type Recycler } from './inner.ts';
import { attemptChildren, notConstructed, unwrapAggregate } from './outer.ts';

const [LEAVES_ONLY, SELF_FIRST, CHILD_FIRST] = [0, 1, 2];

interface Level {
  inner: Inner;
  /** What is to be done next with its current element. */
  stage: 'start' | 'next' | 'self' | 'children';
}

export class Descent implements Native {
  readonly goesFirst = true;
  readonly levels: Level[] = [];
  mode = LEAVES_ONLY;
  flags = 0;
  maxDepth = -1;
  isIterating = false;

  visit(visit: Visitor): void {
    for (const { inner } of this.levels) inner.visit(visit);
  }

  visitInReleaseOrder(visit: Visitor, recycle: Recycler): void {
    for (const { inner } of this.levels.toReversed()) inner.visit(visit, recycle);
  }

  free(): void {
    for (const { inner } of this.levels.toReversed()) inner.close();
  }

  get depth(): number {
    return this.levels.length - 1;
  }

  get deepest(): Inner {
    return this.levels[this.depth].inner;
  }
}

export function descentOf<State extends Descent = Descent>(object: PhpObject): State {
  if (object.native === null) throw notConstructed();
  return object.native as State;
}

/** The iterator that a constructor's first argument stands for. */
export function rootIterator(journal: Journal, argument: Value): PhpObject {
  const object = objectArgument(argument);
  return object.cls.isA('iteratoraggregate') ? unwrapAggregate(journal, object) : object;
}

/** What both constructors do. */
export function startDescent(self: PhpObject, state: Descent, iterator: PhpObject, mode: number, flags: number): void {
  if (!iterator.cls.isA('recursiveiterator')) {
    throw phpError(
      'InvalidArgumentException',
      'An instance of RecursiveIterator or IteratorAggregate creating it is required',
    );
  }
  const old = self.native as Descent | null;
  state.levels.push({ inner: new Inner(iterator), stage: 'start' });
  self.native = Object.assign(state, { mode, flags });
  for (const { inner } of old?.levels.toReversed() ?? []) inner.release();
}

/** Pooled. */
export function askDeepest(journal: Journal, self: PhpObject, part: 'current' | 'key'): Value {
  return journal.once(() => pooled(journal.recall(descentOf(self).deepest)[part](journal)) ?? null);
}

function callHook(journal: Journal, self: PhpObject, key: string): void {
  if (overrides(self, key)) journal.scoped(() => void journal.callMethod(self, key));
}

function attemptHook(journal: Journal, self: PhpObject, state: Descent, key: string): void {
  if (overrides(self, key)) attemptChildren(journal, state.flags, () => callHook(journal, self, key));
}

function setStage(journal: Journal, level: Level, stage: Level['stage']): void {
  journal.once(() => (level.stage = stage));
}

export function rewindDescent(journal: Journal, self: PhpObject): void {
  const state = descentOf(self);
  for (const turn = journal.turns(); journal.recall(state.depth > 0); turn.next()) {
    journal.once(() => state.levels.pop()!.inner.release());
    callHook(journal, self, 'endchildren');
  }
  setStage(journal, state.levels[0], 'start');
  journal.recall(state.deepest).rewind(journal);
  const wasIterating = journal.recall(state.isIterating);
  state.isIterating = true;
  throwIfPending();
  if (!wasIterating) callHook(journal, self, 'beginiteration');
  advanceDescent(journal, self);
}

export function isDescentValid(journal: Journal, self: PhpObject): boolean {
  const state = self.native as Descent | null;
  if (state === null) return false;
  if (journal.recall(state.levels.toReversed()).some(({ inner }) => inner.valid(journal))) return true;
  if (journal.recall(state.isIterating)) journal.guarded(() => callHook(journal, self, 'enditeration'));
  journal.once(() => (state.isIterating = false));
  throwIfPending();
  return false;
}

export function advanceDescent(journal: Journal, self: PhpObject): void {
  const step = (): boolean => takeStep(journal, self, descentOf(self));
  for (const turn = journal.turns(); request.exception === null && !journal.scoped(step); turn.next()) checkInterrupt();
}

/** True once the iteration stands on an element, or has ended. */
function takeStep(journal: Journal, self: PhpObject, state: Descent): boolean {
  const level = journal.recall(state.levels[state.depth]);
  const stage = journal.recall(level.stage);
  if (stage === 'self') {
    setStage(journal, level, state.mode === SELF_FIRST ? 'children' : 'next');
    callHook(journal, self, 'nextelement');
    return true;
  }
  if (stage === 'children') {
    descend(journal, self, state, level);
    return false;
  }
  if (stage === 'next') attemptChildren(journal, state.flags, () => level.inner.next(journal));
  return level.inner.valid(journal) ? test(journal, self, state, level) : ascend(journal, self, state);
}

function ask(journal: Journal, self: PhpObject, level: Level, question: 'haschildren' | 'getchildren'): Value {
  return overrides(self, `call${question}`)
    ? journal.callMethod(self, `call${question}`)
    : journal.callMethod(level.inner.object, question);
}

function test(journal: Journal, self: PhpObject, state: Descent, level: Level): boolean {
  setStage(journal, level, 'next');
  if (attemptChildren(journal, state.flags, () => toBool(ask(journal, self, level, 'haschildren')))) {
    if (journal.recall(state.maxDepth !== -1 && state.depth >= state.maxDepth)) {
      if (state.mode === LEAVES_ONLY) return false;
    } else if (state.mode >= LEAVES_ONLY && state.mode <= CHILD_FIRST) {
      level.stage = state.mode === SELF_FIRST ? 'self' : 'children';
      return false;
    }
  }
  attemptChildren(journal, state.flags, () => callHook(journal, self, 'nextelement'));
  return true;
}

function descend(journal: Journal, self: PhpObject, state: Descent, level: Level): void {
  const children = attemptChildren(journal, state.flags, () => ask(journal, self, level, 'getchildren'));
  if (children === undefined) {
    level.stage = 'next';
    return;
  }
  if (!(children instanceof PhpObject && children.cls.isA('recursiveiterator'))) {
    throw phpError(
      'UnexpectedValueException',
      'Objects returned by RecursiveIterator::getChildren() must implement RecursiveIterator',
    );
  }
  setStage(journal, level, state.mode === CHILD_FIRST ? 'self' : 'next');
  journal.once(() => state.levels.push({ inner: new Inner(children), stage: 'start' }));
  journal.recall(state.deepest).rewind(journal);
  attemptHook(journal, self, state, 'beginchildren');
}

function ascend(journal: Journal, self: PhpObject, state: Descent): boolean {
  if (journal.recall(state.depth === 0)) return true;
  attemptHook(journal, self, state, 'endchildren');
  if (state.depth > 0) state.levels.pop()!.inner.releaseObjectFirst();
  return false;
}
