// Splits a cell into runs of PHP and the magics between them.
import { findMagic } from '../magics/registry.ts';
import type { Token } from '../php/syntax/tokens.ts';
import { linesOf, unpaste } from './pasted.ts';
import { isQuestionAt, magicAskedBy, QUESTION_LINE } from './questions.ts';
import { codeTokens, syntaxErrorIn } from './syntax-check.ts';
import { startingInCode } from './tags.ts';

/** `line` is the line of the cell on which the piece starts. */
export type Piece =
  | { kind: 'php'; code: string; line: number }
  /** A `%%name` magic takes the rest of the cell as its `body`. One that is `nested` stands inside a block of PHP. */
  | { kind: 'magic'; name: string; argument: string; body: string | null; line: number; nested: boolean };

export const MAGIC_LINE = /^[ \t]*(%%?)([a-zA-Z]\w*)(.*)$/m;

export function splitCell(text: string): Piece[] {
  const pieces: Piece[] = [];
  let rest = unpaste(text);
  let line = 1;
  while (rest.trim() !== '') {
    rest = startingInCode(rest);
    const found = firstMagic(rest);
    const code = rest.slice(0, found?.codeEnd);
    if (code.trim() !== '') pieces.push({ kind: 'php', code, line });
    if (found === null) break;
    line += rest.slice(0, found.start).split('\n').length - 1;
    const [magicLine] = rest.slice(found.start).split('\n', 1);
    const { name, argument } = magicAskedBy(magicLine) ?? readMagic(magicLine);
    rest = rest.slice(found.start + magicLine.length + 1);
    const body = bodyOf(name, rest);
    pieces.push({ kind: 'magic', name, argument, body, line, nested: found.nested });
    if (body !== null) break;
    line++;
  }
  return pieces;
}

function readMagic(line: string): { name: string; argument: string } {
  const [, sigil, name, argument] = MAGIC_LINE.exec(line)!;
  return { name: sigil + name, argument: argument.trim() };
}

function bodyOf(name: string, rest: string): string | null {
  const kind = findMagic(name)?.body;
  if (!name.startsWith('%%') || kind === 'cell') return null;
  return kind === 'text' ? rest : startingInCode(unpaste(rest));
}

/** `codeEnd` is where the PHP before it ends. */
interface Found {
  start: number;
  codeEnd: number;
  nested: boolean;
}

/**
 * The first line that starts with `%name`, or is a question, where a statement may start. Elsewhere `%` is PHP's
 * remainder, or text.
 */
function firstMagic(code: string): Found | null {
  if (!MAGIC_LINE.test(code) && !QUESTION_LINE.test(code)) return null;
  let previous = ';';
  for (const token of codeTokens(code)) {
    const mayStart = [';', '{', '}', ':'].includes(previous);
    previous = token.kind;
    // All that follows is data.
    if (token.kind === '__halt_compiler' && mayStart) return null;
    const lookAt = token.kind === '%' ? magicAt : questionAt;
    const found = token.kind === 'InlineHtml' ? magicInText(code, token) : mayStart ? lookAt(code, token) : null;
    if (found !== null) return found;
  }
  return null;
}

function magicAt(code: string, percent: Token): Found | null {
  const start = code.lastIndexOf('\n', percent.start) + 1;
  if (!/^[ \t]*%%?[a-zA-Z]/.test(code.slice(start, percent.start + 3)) || code.indexOf('%', start) < percent.start) {
    return null;
  }
  const before = code.slice(0, start);
  if (!syntaxErrorIn(before)?.atEnd) return { start, codeEnd: start, nested: false };
  // The `}` of a `match` or a closure ends an operand, not a statement.
  return syntaxErrorIn(`${before}% 1`)?.atEnd === false ? { start, codeEnd: start, nested: true } : null;
}

function questionAt(code: string, first: Token): Found | null {
  let start = first.start;
  while (code[start - 1] === ' ' || code[start - 1] === '\t') start--;
  const startsLine = start === 0 || code[start - 1] === '\n';
  return startsLine && isQuestionAt(code, start) ? { start, codeEnd: start, nested: false } : null;
}

/** Outside PHP's tags any line could be text, so it has to name a magic, and to follow `?>` or an HTML tag. */
function magicInText(code: string, html: Token): Found | null {
  for (const { 1: sigil, 2: name, index } of html.text.matchAll(new RegExp(MAGIC_LINE, 'gm'))) {
    const start = html.start + index;
    const before = code.slice(0, start).trimEnd();
    if (code[start - 1] !== '\n' || !before.endsWith('>') || findMagic(sigil + name) === undefined) continue;
    // Blank lines between `?>` and a magic are layout, not output.
    const codeEnd = before.length <= html.start ? html.start : start;
    return { start, codeEnd, nested: syntaxErrorIn(before)?.atEnd === true };
  }
  return null;
}

/** The text of a cell, with other text in the place of one line. */
export function withLineReplaced(cell: string, { line, text }: { line: number; text: string }): string {
  return linesOf(cell)
    .with(line - 1, text)
    .join('\n');
}
