// Whether a console should run what has been typed, or wait for more.
import { findMagic } from '../magics/registry.ts';
import { splitCell } from './cell.ts';
import { linesOf } from './pasted.ts';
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
  const pieces = splitCell(text);
  for (const piece of pieces) {
    if (piece.kind === 'magic' && piece.nested) return { status: 'invalid' };
    if (piece.kind === 'magic' && findMagic(piece.name)?.body === 'text') continue;
    const verdict = judge(piece.kind === 'php' ? piece.code : (piece.body ?? ''));
    if (verdict.status !== 'complete') return verdict;
  }
  // What follows a `%%` magic ends with a blank line.
  const opener = pieces.findLast((piece) => piece.kind === 'magic' && piece.name.startsWith('%%'));
  const below = linesOf(text).slice(opener?.line);
  const isOpen = opener !== undefined && (below.length < 2 || below.at(-1)!.trim() !== '');
  return isOpen ? { status: 'incomplete', indent: '' } : { status: 'complete' };
}
