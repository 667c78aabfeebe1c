import { newRef, replaced } from '../../../heap/elements.ts';
import { type Callable, resolveCallable } from '../../../runtime/calls/callable.ts';
import { call } from '../../../runtime/calls/calls.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { argumentCount, currentFunctionName } from '../../../runtime/natives/native-frame.ts';
import { getProperty } from '../../../runtime/objects/properties.ts';
import { toBool, toStr } from '../../../runtime/operators/conversions.ts';
import { PhpArray } from '../../../values/array.ts';
import type { PhpObject } from '../../../values/object.ts';
import type { Ref, Value } from '../../../values/value.ts';
import { builtinClass } from '../../declare.ts';
import { programFor } from '../../pcre/pattern.ts';
import { callInner, Outer, outerOf, startOuter, wrapChildren } from './outer.ts';

const [MATCH, GET_MATCH, ALL_MATCHES, SPLIT, REPLACE] = [0, 1, 2, 3, 4];
const USE_KEY = 1;
const INVERT_MATCH = 2;

class RegexFilter extends Outer {
  pattern = '';
  mode = MATCH;
  flags = 0;
  /** Null until they are given. */
  pregFlags: number | null = null;
}

function checkMode(mode: number, position: number): void {
  if (mode >= MATCH && mode <= REPLACE) return;
  throw argumentValueError(
    position,
    'must be RegexIterator::MATCH, RegexIterator::GET_MATCH, RegexIterator::ALL_MATCHES, ' +
      'RegexIterator::SPLIT, or RegexIterator::REPLACE',
  );
}

function start(
  self: PhpObject,
  name: string,
  iterator: PhpObject,
  pattern: string,
  mode: number,
  flags: number,
  pregFlags: number,
): void {
  checkMode(mode, 3);
  const program = programFor(pattern);
  if (typeof program === 'string') throw phpError('InvalidArgumentException', `${currentFunctionName()}(): ${program}`);
  const state = startOuter(self, name, new RegexFilter(), iterator);
  Object.assign(state, { pattern, mode, flags, pregFlags: argumentCount() === 5 ? pregFlags : null });
}

function preg(name: string, ...args: (Value | Ref)[]): Value {
  return call(resolveCallable(name) as Callable, ...args);
}

/** Says whether the subject matches. Every mode but MATCH also replaces the current element. */
function applyPattern(self: PhpObject, subject: string): boolean {
  const state = outerOf<RegexFilter>(self);
  const { pattern, mode } = state;
  const pregFlags = state.pregFlags ?? 0;
  const out = newRef(null);
  if (mode === GET_MATCH || mode === ALL_MATCHES) {
    const count = preg(mode === GET_MATCH ? 'preg_match' : 'preg_match_all', pattern, subject, out, pregFlags);
    state.current = replaced(state.current, out.value);
    return toBool(count);
  }
  if (mode === SPLIT) {
    const parts = preg('preg_split', pattern, subject, -1, pregFlags);
    state.current = replaced(state.current, parts);
    return parts instanceof PhpArray && parts.size > 1;
  }
  if (mode === MATCH) return toBool(preg('preg_match', pattern, subject));
  const field = state.flags & USE_KEY ? 'key' : 'current';
  const result = preg('preg_replace', pattern, toStr(getProperty(self, 'replacement', self.cls)), subject, -1, out);
  state[field] = replaced(state[field], result);
  return toBool(out.value);
}

function accept(self: PhpObject): boolean {
  const { current, key, flags } = outerOf<RegexFilter>(self);
  if (current === undefined || (!(flags & USE_KEY) && current instanceof PhpArray)) return false;
  return applyPattern(self, toStr(flags & USE_KEY ? (key ?? null) : current)) !== ((flags & INVERT_MATCH) !== 0);
}

builtinClass('class RegexIterator extends FilterIterator')
  .members(`
    const int USE_KEY = 1;
    const int INVERT_MATCH = 2;
    const int MATCH = 0;
    const int GET_MATCH = 1;
    const int ALL_MATCHES = 2;
    const int SPLIT = 3;
    const int REPLACE = 4;
    public ?string $replacement = null;
  `)
  .method(
    'public function __construct(Iterator $iterator, string $pattern, int $mode = RegexIterator::MATCH, int $flags = 0, int $pregFlags = 0)',
    (self, ...args) => start(self, 'RegexIterator', ...args),
  )
  .method('public function accept(): ~bool', accept)
  .method('public function getMode(): ~int', (self) => outerOf<RegexFilter>(self).mode)
  .method('public function setMode(int $mode): ~void', (self, mode) => {
    checkMode(mode, 1);
    outerOf<RegexFilter>(self).mode = mode;
  })
  .method('public function getFlags(): ~int', (self) => outerOf<RegexFilter>(self).flags)
  .method('public function setFlags(int $flags): ~void', (self, flags) => {
    outerOf<RegexFilter>(self).flags = flags;
  })
  .method('public function getRegex(): ~string', (self) => outerOf<RegexFilter>(self).pattern)
  .method('public function getPregFlags(): ~int', (self) => outerOf<RegexFilter>(self).pregFlags ?? 0)
  .method('public function setPregFlags(int $pregFlags): ~void', (self, pregFlags) => {
    outerOf<RegexFilter>(self).pregFlags = pregFlags;
  });

builtinClass('class RecursiveRegexIterator extends RegexIterator implements RecursiveIterator')
  .method(
    'public function __construct(RecursiveIterator $iterator, string $pattern, int $mode = RecursiveRegexIterator::MATCH, int $flags = 0, int $pregFlags = 0)',
    (self, ...args) => start(self, 'RecursiveRegexIterator', ...args),
  )
  .method('public function accept(): ~bool', (self) => {
    const { current } = outerOf(self);
    return current instanceof PhpArray ? current.size > 0 : accept(self);
  })
  .method(
    'public function hasChildren(): ~bool',
    resumable((journal, self) => callInner(journal, self, 'hasChildren')),
  )
  .method(
    'public function getChildren(): ~RecursiveRegexIterator',
    resumable((journal, self) => {
      const { pattern, mode, flags, pregFlags } = outerOf<RegexFilter>(self);
      return wrapChildren(journal, self, pattern, mode, flags, pregFlags ?? 0);
    }),
  );
