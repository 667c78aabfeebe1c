import { madeString, newArray, put } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { type Callable, resolveCallable } from '../../runtime/calls/callable.ts';
import { type Journal, NO_JOURNAL } from '../../runtime/coroutines/journal.ts';
import { resumable } from '../../runtime/coroutines/resumable.ts';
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
import { deref, type HeldKey, type Ref, type Value } from '../../values/value.ts';
import { builtin } from '../declare.ts';
import { eachSlot } from '../standard/arrays/copying.ts';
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

function fromCallback(journal: Journal, callback: Callable, flags: number): Replacer {
  return (match, subject, program) =>
    journal.scoped(() => {
      const groups = journal.once(() => groupsArray(program, match, subject, flags));
      return toStr(journal.call(callback, groups));
    });
}

/** The work of one call, which counts its replacements over all patterns and subjects. */
class Replacement {
  private readonly journal: Journal;
  private readonly limit: number;
  private readonly dropsUnchanged: boolean;
  private count = 0;

  constructor(journal: Journal, limit: number, dropsUnchanged = false) {
    this.journal = journal;
    this.limit = limit < 0 ? Infinity : limit;
    this.dropsUnchanged = dropsUnchanged;
  }

  /** `nextReplacer` gives the replacer for a pattern, by its position. */
  apply(regexes: OneOrMany, nextReplacer: (index: number) => Replacer, subjects: OneOrMany): OneOrMany | null {
    const { journal } = this;
    const list = isString(regexes) ? [regexes] : regexes.toValues();
    if (isString(subjects)) return this.inSubject(list, nextReplacer, subjects);
    const results = journal.once(() => newArray());
    const replaceIn = (subject: Value | Ref, key: HeldKey): void => {
      // PHP converts the remaining subjects even after a callback has thrown.
      const text = journal.once(() => pooled(toPhpString(deref(subject))));
      const result = request.exception === null ? guarded(() => this.inSubject(list, nextReplacer, text)) : null;
      if (isString(result)) put(results, key, result);
    };
    eachSlot(subjects, replaceIn, journal);
    return results;
  }

  finish(result: OneOrMany | null, count: Ref | undefined): OneOrMany | null {
    if (count) assignToRef(count, this.count);
    return result;
  }

  private inSubject(regexes: Value[], nextReplacer: (index: number) => Replacer, subject: PhpString): PhpString | null {
    const { journal } = this;
    const countBefore = journal.recall(this.count);
    let result: string | null = textOf(subject);
    for (const [index, regex] of regexes.entries()) {
      paceOver(regex);
      const text: string = result;
      result = journal.once(() =>
        this.withRegex(
          journal.once(() => toStr(regex)),
          nextReplacer(index),
          text,
        ),
      );
      if (result === null) return null;
    }
    if (this.count > countBefore) return madeString(result, newString);
    return this.dropsUnchanged ? null : subject;
  }

  private withRegex(regex: string, replacer: Replacer, subject: string): string | null {
    const program = compileRegex(regex);
    if (!program) return null;
    const done = this.journal.recall({ result: new TextBuilder(), upTo: 0, count: 0 });
    const replace = (match: Match): boolean => {
      if (this.limit === 0) return false;
      this.journal.once(() => this.count++);
      done.result.add(subject.slice(done.upTo, match.offsets[0]) + replacer(match, subject, program));
      done.upTo = match.offsets[1];
      return ++done.count < this.limit;
    };
    return forEachMatch(program, subject, 0, replace, this.journal)
      ? done.result.text() + subject.slice(done.upTo)
      : null;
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
      const replacement = new Replacement(NO_JOURNAL, limit, name === 'preg_filter');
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
  resumable((journal, regexes, callback, subjects, limit, count, flags) => {
    const replacement = journal.once(() => new Replacement(journal, limit));
    return replacement.finish(
      replacement.apply(regexes, () => fromCallback(journal, callback, flags), passedSubjects(subjects, 3)),
      count,
    );
  }),
  { result: asReturned },
);

builtin(
  'preg_replace_callback_array(array $pattern, array|string $subject, int $limit = -1, &$count = null, int $flags = 0): array|string|null',
  resumable((journal, callbacks, subjects, limit, count, flags) => {
    const replacement = journal.once(() => new Replacement(journal, limit));
    let result: OneOrMany | null = passedSubjects(subjects, 2);
    for (const [regex, value] of callbacks.entries()) {
      if (typeof regex !== 'string') throw argumentTypeError(1, 'must contain only string patterns as keys');
      const callback = journal.once(() => resolveCallable(value));
      if (typeof callback === 'string') throw argumentTypeError(1, 'must contain only valid callbacks');
      const before: OneOrMany = result;
      result = journal.once(() => replacement.apply(regex, () => fromCallback(journal, callback, flags), before));
      if (result === null) return null;
    }
    return replacement.finish(result, count);
  }),
  { result: asReturned },
);
