// The state of a RecursiveIteratorIterator: a stack of iterators, and the rules for moving through them.
import { scoped } from '../../../heap/pool.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import { guarded, phpError, throwIfPending } from '../../../runtime/errors/exceptions.ts';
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
export function rootIterator(argument: Value): PhpObject {
  const object = objectArgument(argument);
  return object.cls.isA('iteratoraggregate') ? unwrapAggregate(object) : object;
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

function callHook(self: PhpObject, key: string): void {
  if (overrides(self, key)) scoped(() => callMethod(self, key));
}

function attemptHook(self: PhpObject, state: Descent, key: string): void {
  if (overrides(self, key)) attemptChildren(state.flags, () => callHook(self, key));
}

export function rewindDescent(self: PhpObject): void {
  const state = descentOf(self);
  while (state.depth > 0) {
    state.levels.pop()!.inner.release();
    callHook(self, 'endchildren');
  }
  state.levels[0].stage = 'start';
  state.deepest.rewind();
  const wasIterating = state.isIterating;
  state.isIterating = true;
  throwIfPending();
  if (!wasIterating) callHook(self, 'beginiteration');
  advanceDescent(self);
}

export function isDescentValid(self: PhpObject): boolean {
  const state = self.native as Descent | null;
  if (state === null) return false;
  if (state.levels.toReversed().some(({ inner }) => inner.valid())) return true;
  if (state.isIterating) guarded(() => callHook(self, 'enditeration'));
  state.isIterating = false;
  throwIfPending();
  return false;
}

export function advanceDescent(self: PhpObject): void {
  while (request.exception === null && !scoped(() => takeStep(self, descentOf(self)))) checkInterrupt();
}

/** True once the iteration stands on an element, or has ended. */
function takeStep(self: PhpObject, state: Descent): boolean {
  const level = state.levels[state.depth];
  switch (level.stage) {
    case 'next':
      attemptChildren(state.flags, () => level.inner.next());
      return level.inner.valid() ? test(self, state, level) : ascend(self, state);
    case 'start':
      return level.inner.valid() ? test(self, state, level) : ascend(self, state);
    case 'self':
      level.stage = state.mode === SELF_FIRST ? 'children' : 'next';
      callHook(self, 'nextelement');
      return true;
    case 'children':
      descend(self, state, level);
      return false;
  }
}

function ask(self: PhpObject, level: Level, question: 'haschildren' | 'getchildren'): Value {
  return overrides(self, `call${question}`)
    ? callMethod(self, `call${question}`)
    : callMethod(level.inner.object, question);
}

function test(self: PhpObject, state: Descent, level: Level): boolean {
  level.stage = 'next';
  if (attemptChildren(state.flags, () => toBool(ask(self, level, 'haschildren')))) {
    if (state.maxDepth !== -1 && state.depth >= state.maxDepth) {
      if (state.mode === LEAVES_ONLY) return false;
    } else if (state.mode >= LEAVES_ONLY && state.mode <= CHILD_FIRST) {
      level.stage = state.mode === SELF_FIRST ? 'self' : 'children';
      return false;
    }
  }
  attemptChildren(state.flags, () => callHook(self, 'nextelement'));
  return true;
}

function descend(self: PhpObject, state: Descent, level: Level): void {
  const children = attemptChildren(state.flags, () => ask(self, level, 'getchildren'));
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
  level.stage = state.mode === CHILD_FIRST ? 'self' : 'next';
  state.levels.push({ inner: new Inner(children), stage: 'start' });
  state.deepest.rewind();
  attemptHook(self, state, 'beginchildren');
}

function ascend(self: PhpObject, state: Descent): boolean {
  if (state.depth === 0) return true;
  attemptHook(self, state, 'endchildren');
  if (state.depth > 0) state.levels.pop()!.inner.releaseObjectFirst();
  return false;
}
