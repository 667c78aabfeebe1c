// Whether a console should run what has been typed, or wait for more.
import { splitCell } from './cell.ts';
import type { Completeness } from './protocol.ts';
import { codeTokens, syntaxErrorIn } from './syntax-check.ts';

const INDENT = '    ';
const OPENERS = new Set(['{', '(', '[', '#[', '{$', '${']);
const CLOSERS = new Set(['}', ')', ']']);

function judge(code: string): Completeness {
  const error = syntaxErrorIn(code);
  if (error === null) return { status: 'complete' };
  if (!error.atEnd) return { status: 'invalid' };
  const tokens = codeTokens(code);
  const depth = tokens.reduce((open, { kind }) => open + (OPENERS.has(kind) ? 1 : CLOSERS.has(kind) ? -1 : 0), 0);
  // After `if (…)` a semicolon would parse too, as an empty body.
  const awaitsBody = /^\s*(?:\}\s*)?(?:if|else|elseif|for|foreach|while)\b[^;{]*$/.test(
    code.trimEnd().split('\n').at(-1)!,
  );
  if (!awaitsBody && syntaxErrorIn(`${code}\n;`) === null) return { status: 'complete' };
  return { status: 'incomplete', indent: INDENT.repeat(Math.max(0, Math.min(depth, 20))) };
}

export function completenessOf(text: string): Completeness {
  for (const piece of splitCell(text)) {
    if (piece.kind === 'magic' && piece.nested) return { status: 'invalid' };
    const verdict = judge(piece.kind === 'php' ? piece.code : (piece.body ?? ''));
    if (verdict.status !== 'complete') return verdict;
    // The body of a `%%` magic ends with a blank line.
    if (piece.kind === 'magic' && piece.body !== null && !/\n\s*$/.test(piece.body)) {
      return { status: 'incomplete', indent: '' };
    }
  }
  return { status: 'complete' };
}
