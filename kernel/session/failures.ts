// How a piece of PHP ended, in words for its user.
import { labelOf, placeOf, plural, readable, shorten } from '../inspect/labels.ts';
import { firstOf } from '../inspect/lists.ts';
import { findMagic } from '../magics/registry.ts';
import type { PieceOutcome } from '../magics/workspace.ts';
import type { RunOutcome, Uncaught } from '../php/notebook/outcome.ts';
import { type Diagnostic, labelOf as levelName } from '../php/runtime/errors/diagnostics.ts';
import { decodeUtf8 } from '../php/values/bytes.ts';
import { countBytes } from '../php/values/scanning.ts';
import { MAGIC_LINE } from './cell.ts';
import { describeLookalike } from './pasted.ts';
import { codeTokens } from './syntax-check.ts';
import { describeStrayTag } from './tags.ts';

const MAX_TRACEBACK = 60;
const LAST_LINES = 9;
const MAX_LATER = 3;
const MAX_LINE = 2000;
const TEXT_TOKEN = /String|Html/;

const STOPPED = 'The shutdown was stopped before its end. A new request has started, without the variables.';
export const SHUTDOWN_STOPPED: PieceOutcome = {
  kind: 'interrupt',
  name: 'Interrupted',
  message: STOPPED,
  traceback: [`Interrupted: ${STOPPED}`],
};

/** `code` is Unicode, and starts on this line of its cell. */
interface Written {
  code: string;
  line: number;
}

export function describeOutcome(outcome: RunOutcome, written: Written): PieceOutcome {
  switch (outcome.kind) {
    case 'ok':
    case 'exit':
      return outcome;
    case 'interrupt': {
      const where = outcome.at?.line ? ` in ${placeOf(outcome.at)}` : '';
      const message = `The code was stopped${where}. Variables are kept.`;
      return { kind: 'interrupt', name: 'Interrupted', message, traceback: [`Interrupted: ${message}`] };
    }
    case 'parse': {
      const [name, label] = outcome.isFatal ? ['CompileError', 'Fatal error'] : ['ParseError', 'Parse error'];
      const message = decodeUtf8(outcome.message);
      const traceback = [
        `${label}: ${message} in ${outcome.file} on line ${outcome.line}`,
        ...excerpt(written, outcome.line),
      ];
      const strayTag = describeStrayTag(written.code, written.line);
      if (strayTag !== null) traceback.push(strayTag);
      return withHints({ kind: 'parse', name, message, traceback }, written, () => true);
    }
    case 'exception': {
      const [name, message] = [readable(outcome.className), briefText(outcome.message)];
      const traceback = [
        ...uncaughtLines(outcome),
        ...outcome.later.slice(0, MAX_LATER).flatMap((later) => ['', ...uncaughtLines(later)]),
      ];
      const isUnknownName = (text: string): boolean =>
        name === 'Error' && /undefined|not found/i.test(message) && message.includes(text);
      return withHints({ kind: 'exception', name, message, traceback }, written, isUnknownName);
    }
    case 'fatal':
      return describeFatal(outcome);
  }
}

function uncaughtLines({ className, message, at, diagnostic }: Uncaught): string[] {
  if (diagnostic !== null) return diagnosticLines(diagnostic);
  const summary = briefText(`Uncaught ${className}: ${message}`);
  return [`${summary} in ${placeOf(at)}`, 'The exception handler took it. A script would end here.'];
}

const OR_RAISE = ", or ini_set('memory_limit', …)";

function describeFatal({ diagnostic, skipped }: RunOutcome & { kind: 'fatal' }): PieceOutcome {
  const message = briefText(diagnostic?.message ?? 'An uncaught exception');
  const labels = firstOf(
    skipped.slice(0, 10).map((object) => labelOf(object)),
    skipped.length,
  ).join(', ');
  const skips =
    skipped.length === 0
      ? ''
      : `, and skip ${skipped.length === 1 ? 'the destructor' : plural(skipped.length, 'destructor')}: ${labels}`;
  const traceback = [
    ...(diagnostic === null ? [`Fatal error: ${message}`] : diagnosticLines(diagnostic)),
    '',
    `A script would end here${skips}. The notebook goes on, and destructors still work.`,
    ...(message.startsWith('Allowed memory')
      ? [`Variables keep what they hold: unset the big ones${message.includes('dtor') ? '' : OR_RAISE}.`]
      : []),
  ];
  return { kind: 'fatal', name: 'Fatal error', message, traceback };
}

/** As PHP prints it, with the middle of a long trace cut out. */
function diagnosticLines({ level, message, file, line, trace }: Diagnostic): string[] {
  const stack = trace === undefined ? '' : `\nStack trace:\n${trace}`;
  const text = `${levelName(level)}: ${message} in ${file} on line ${line}${stack}`;
  const count = countBytes(text, '\n') + 1;
  if (count <= MAX_TRACEBACK) return text.split('\n').map(briefText);
  const first = text.split('\n', MAX_TRACEBACK - LAST_LINES - 1);
  let at = text.length;
  for (let found = 0; found < LAST_LINES; found++) at = text.lastIndexOf('\n', at - 1);
  const cut = `… ${plural(count - first.length - LAST_LINES, 'more line')}`;
  return [
    ...first.map(briefText),
    cut,
    ...text
      .slice(at + 1)
      .split('\n')
      .map(briefText),
  ];
}

/** A message may hold a huge string, so only what can be shown is decoded. A character has at most four bytes. */
function briefText(bytes: string): string {
  return shorten(decodeUtf8(bytes.slice(0, 4 * (MAX_LINE + 1))), MAX_LINE);
}

function excerpt({ code, line: first }: Written, line: number): string[] {
  // The `?>` before a template's first line is not the user's.
  const text = code
    .replace(/^(\s*)\?>/, '$1')
    .split('\n')
    [line - first]?.trim();
  return text ? [`  ${line} | ${shorten(text, 120)}`] : [];
}

/** `isToBlame` says whether a word of the code can be what the error is about. */
function withHints(
  failure: Extract<PieceOutcome, { message: string }>,
  { code, line }: Written,
  isToBlame: (text: string) => boolean,
): PieceOutcome {
  const tokens = codeTokens(code).filter(({ kind, text }) => !TEXT_TOKEN.test(kind) && isToBlame(text));
  const odd = tokens.find(({ text }) => describeLookalike(text, 0) !== null);
  if (odd !== undefined) {
    const hint = describeLookalike(odd.text, line + code.slice(0, odd.start).split('\n').length - 1)!;
    return { ...failure, message: `${failure.message}. ${hint}`, traceback: [...failure.traceback, hint] };
  }
  const magic = code
    .split('\n')
    .map((text) => MAGIC_LINE.exec(text))
    .find((match) => match && findMagic(match[1] + match[2]) && isToBlame(match[2]));
  if (!magic) return failure;
  return {
    ...failure,
    traceback: [
      ...failure.traceback,
      `${magic[1]}${magic[2]} was read as PHP. The statement before a magic needs its ;, ` +
        'and the body of a %% magic is all PHP.',
    ],
  };
}
