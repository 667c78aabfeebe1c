import { madeString, newArray, put } from '../../heap/elements.ts';
import { pooled, scoped } from '../../heap/pool.ts';
import { type Callable, resolveCallable } from '../../runtime/calls/callable.ts';
import { call } from '../../runtime/calls/calls.ts';
import { guarded } from '../../runtime/errors/exceptions.ts';
import { argumentTypeError } from '../../runtime/natives/argument-errors.ts';
import { passedString } from '../../runtime/natives/native-frame.ts';
import { asReturned } from '../../runtime/natives/string-results.ts';
import { toPhpString, toStr } from '../../runtime/operators/conversions.ts';
import { request } from '../../runtime/request.ts';
import { assignToRef } from '../../runtime/symbols/references.ts';
import { PhpArray } from '../../values/array.ts';
import { paceOver } from '../../values/pacing.ts';
import { matchesOf } from '../../values/scanning.ts';
import { isString, newString, type PhpString, textOf } from '../../values/strings.ts';
import { joinTexts, TextBuilder } from '../../values/text-builder.ts';
import { deref, type Ref, type Value } from '../../values/value.ts';
import { builtin } from '../declare.ts';
import { compileRegex, forEachMatch } from './execution.ts';
import { groupsArray, groupText } from './groups.ts';
import type { Match } from './regex/matcher.ts';
import type { Program } from './regex/program.ts';

type OneOrMany = PhpArray | PhpString;
type Replacer = (match: Match, subject: string, program: Program) => string;

const TEMPLATE_ITEM = /\\([\\$])|[\\$](\d\d?)|\$\{(\d\d?)\}/g;

function fromTemplate(template: string): Replacer {
  const parts: (string | number)[] = [];
  let end = 0;
  for (const item of matchesOf(template, TEMPLATE_ITEM)) {
    parts.push(template.slice(end, item.index), item.at(1) ?? Number(item.at(2) ?? item[3]));
    end = item.index + item[0].length;
  }
  if (parts.length === 0) return () => template;
  parts.push(template.slice(end));
  return (match, subject) =>
    joinTexts(parts, (part) => (typeof part === 'string' ? part : groupText(match, part, subject)));
}

function fromCallback(callback: Callable, flags: number): Replacer {
  return (match, subject, program) => scoped(() => toStr(call(callback, groupsArray(program, match, subject, flags))));
}

/** The work of one call, which counts its replacements over all patterns and subjects. */
class Replacement {
  private readonly limit: number;
  private readonly dropsUnchanged: boolean;
  private count = 0;

  constructor(limit: number, dropsUnchanged = false) {
    this.limit = limit < 0 ? Infinity : limit;
    this.dropsUnchanged = dropsUnchanged;
  }

  /** `nextReplacer` gives the replacer for a pattern, by its position. */
  apply(regexes: OneOrMany, nextReplacer: (index: number) => Replacer, subjects: OneOrMany): OneOrMany | null {
    const list = isString(regexes) ? [regexes] : regexes.toValues();
    if (isString(subjects)) return this.inSubject(list, nextReplacer, subjects);
    const results = newArray();
    for (const [key, subject] of subjects.heldSlots()) {
      // PHP converts the remaining subjects even after a callback has thrown.
      const text = pooled(toPhpString(deref(subject)));
      const result = request.exception === null ? guarded(() => this.inSubject(list, nextReplacer, text)) : null;
      if (isString(result)) put(results, key, result);
    }
    return results;
  }

  finish(result: OneOrMany | null, count: Ref | undefined): OneOrMany | null {
    if (count) assignToRef(count, this.count);
    return result;
  }

  private inSubject(regexes: Value[], nextReplacer: (index: number) => Replacer, subject: PhpString): PhpString | null {
    const countBefore = this.count;
    let result: string | null = textOf(subject);
    for (const [index, regex] of regexes.entries()) {
      paceOver(regex);
      result = this.withRegex(toStr(regex), nextReplacer(index), result);
      if (result === null) return null;
    }
    if (this.count > countBefore) return madeString(result, newString);
    return this.dropsUnchanged ? null : subject;
  }

  private withRegex(regex: string, replacer: Replacer, subject: string): string | null {
    const program = compileRegex(regex);
    if (!program) return null;
    const result = new TextBuilder();
    let copiedTo = 0;
    let remaining = this.limit;
    const succeeded = forEachMatch(program, subject, 0, (match) => {
      if (remaining === 0) return false;
      this.count++;
      result.add(subject.slice(copiedTo, match.offsets[0]) + replacer(match, subject, program));
      copiedTo = match.offsets[1];
      return --remaining > 0;
    });
    return succeeded ? result.text() + subject.slice(copiedTo) : null;
  }
}

/** A subject with no match is given back itself. */
function passedSubjects(subjects: PhpArray | string, position: number): OneOrMany {
  return subjects instanceof PhpArray ? subjects : passedString(position);
}

for (const name of ['preg_replace', 'preg_filter'] as const) {
  builtin(
    `${name}(array|string $pattern, array|string $replacement, array|string $subject, int $limit = -1, &$count = null): array|string|null`,
    (regexes, templates, subjects, limit, count) => {
      if (typeof templates !== 'string' && typeof regexes === 'string') {
        throw argumentTypeError(1, 'must be of type array when argument #2 ($replacement) is an array, string given');
      }
      const list = typeof templates === 'string' ? null : templates.toValues();
      const replacement = new Replacement(limit, name === 'preg_filter');
      const result = replacement.apply(
        regexes,
        (index) => fromTemplate(toStr(list ? (list[index] ?? '') : templates)),
        passedSubjects(subjects, 3),
      );
      return replacement.finish(result, count);
    },
    { result: asReturned },
  );
}

builtin(
  'preg_replace_callback(array|string $pattern, callable $callback, array|string $subject, int $limit = -1, &$count = null, int $flags = 0): array|string|null',
  (regexes, callback, subjects, limit, count, flags) => {
    const replacement = new Replacement(limit);
    return replacement.finish(
      replacement.apply(regexes, () => fromCallback(callback, flags), passedSubjects(subjects, 3)),
      count,
    );
  },
  { result: asReturned },
);

builtin(
  'preg_replace_callback_array(array $pattern, array|string $subject, int $limit = -1, &$count = null, int $flags = 0): array|string|null',
  (callbacks, subjects, limit, count, flags) => {
    const replacement = new Replacement(limit);
    let result: OneOrMany | null = passedSubjects(subjects, 2);
    for (const [regex, value] of callbacks.entries()) {
      if (typeof regex !== 'string') throw argumentTypeError(1, 'must contain only string patterns as keys');
      const callback = resolveCallable(value);
      if (typeof callback === 'string') throw argumentTypeError(1, 'must contain only valid callbacks');
      result = replacement.apply(regex, () => fromCallback(callback, flags), result);
      if (result === null) return null;
    }
    return replacement.finish(result, count);
  },
  { result: asReturned },
);
