// Running a regex for a preg_* function: its warnings, limits and error state.
import { NO_JOURNAL } from '../../runtime/coroutines/journal.ts';
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { declareIni, iniBool, iniInt } from '../../runtime/ini.ts';
import { checkInterrupt } from '../../runtime/interrupts.ts';
import { requestState } from '../../runtime/request.ts';
import { builtin, builtinConstants } from '../declare.ts';
import { findMalformed, isContinuation } from '../mbstring/utf8.ts';
import { programFor } from './pattern.ts';
import { type Limits, type Match, search } from './regex/matcher.ts';
import type { Program } from './regex/program.ts';
import { nextCharacter } from './regex/subject.ts';

/** In the order of their codes. */
const ERRORS = {
  PREG_NO_ERROR: 'No error',
  PREG_INTERNAL_ERROR: 'Internal error',
  PREG_BACKTRACK_LIMIT_ERROR: 'Backtrack limit exhausted',
  PREG_RECURSION_LIMIT_ERROR: 'Recursion limit exhausted',
  PREG_BAD_UTF8_ERROR: 'Malformed UTF-8 characters, possibly incorrectly encoded',
  PREG_BAD_UTF8_OFFSET_ERROR: 'The offset did not correspond to the beginning of a valid UTF-8 code point',
  PREG_JIT_STACKLIMIT_ERROR: 'JIT stack limit exhausted',
};
type ErrorName = keyof typeof ERRORS;

/** Far more than PHP's JIT stack holds, so that whatever fits there fits here. */
const JIT_STACK_ENTRIES = 1 << 21;

const state = requestState(() => ({ error: 'PREG_NO_ERROR' as ErrorName }));

export function setError(error: ErrorName): false {
  state().error = error;
  return false;
}

/** Null, after a warning, if the regex is not valid. */
export function compileRegex(regex: string): Program | null {
  const program = programFor(regex);
  if (typeof program !== 'string') return program;
  warnInFunction(program);
  setError('PREG_INTERNAL_ERROR');
  return null;
}

/** A lexer matches at one offset after another in the same subject, which need not be checked each time. */
let lastWellFormed = '';

function checkUtf8(subject: string, from: number): boolean {
  if (from > 0 && isContinuation(subject.charCodeAt(from))) return setError('PREG_BAD_UTF8_OFFSET_ERROR');
  if (subject === lastWellFormed) return true;
  if (findMalformed(subject) < 0) lastWellFormed = subject;
  else if (findMalformed(subject, from) >= 0) return setError('PREG_BAD_UTF8_ERROR');
  return true;
}

function admit(subject: string, from: number, utf: boolean): boolean {
  setError('PREG_NO_ERROR');
  return !utf || checkUtf8(subject, from);
}

/** Visits matches from left to right for as long as `visit` returns true. False if an error cut that short. */
export function forEachMatch(
  program: Program,
  subject: string,
  from: number,
  visit: (match: Match) => boolean,
  journal = NO_JOURNAL,
): boolean {
  const { utf } = program.options;
  if (!journal.once(() => admit(subject, from, utf))) return false;
  const hasJit = iniBool('pcre.jit');
  const stackEntries = hasJit ? JIT_STACK_ENTRIES : Math.min(iniInt('pcre.recursion_limit') >>> 0, JIT_STACK_ENTRIES);
  const limits: Limits = { backtracks: iniInt('pcre.backtrack_limit') >>> 0, stackEntries, poll: checkInterrupt };
  const next = journal.recall({ position: from, afterEmpty: false });
  for (const turn = journal.turns(); ; turn.next()) {
    const { position, afterEmpty } = next;
    const outcome = journal.once(() => search(program, subject, position, limits, afterEmpty));
    if (outcome === 'backtrack limit') return setError('PREG_BACKTRACK_LIMIT_ERROR');
    if (outcome === 'stack limit') return setError(hasJit ? 'PREG_JIT_STACKLIMIT_ERROR' : 'PREG_RECURSION_LIMIT_ERROR');
    if (outcome === 'no match') {
      if (!afterEmpty || position >= subject.length) return true;
      next.position = nextCharacter(subject, position, utf);
      next.afterEmpty = false;
    } else {
      if (!visit(outcome)) return true;
      next.position = outcome.offsets[1];
      next.afterEmpty = next.position === outcome.offsets[0];
    }
    checkInterrupt();
  }
}

declareIni({ 'pcre.backtrack_limit': '1000000', 'pcre.recursion_limit': '100000', 'pcre.jit': '1' });
builtinConstants(Object.fromEntries(Object.keys(ERRORS).map((name, code) => [name, code])));
builtinConstants({
  PCRE_VERSION: '10.47 2025-10-21',
  PCRE_VERSION_MAJOR: 10,
  PCRE_VERSION_MINOR: 47,
  PCRE_JIT_SUPPORT: true,
});

builtin('preg_last_error(): int', () => Object.keys(ERRORS).indexOf(state().error));
builtin('preg_last_error_msg(): string', () => ERRORS[state().error]);
