// Splits a cell into runs of PHP and the magics between them.
import { unpaste, withoutOpenTag } from './pasted.ts';
import { codeTokens, syntaxErrorIn } from './syntax-check.ts';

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
    rest = withoutOpenTag(rest);
    const found = findMagic(rest);
    const code = rest.slice(0, found?.start);
    if (code.trim() !== '') pieces.push({ kind: 'php', code, line });
    if (found === null) break;
    line += code.split('\n').length - 1;
    const [whole, sigil, name, argument] = MAGIC_LINE.exec(rest.slice(found.start))!;
    rest = rest.slice(found.start + whole.length + 1);
    const body = sigil === '%%' ? withoutOpenTag(unpaste(rest)) : null;
    pieces.push({ kind: 'magic', name: sigil + name, argument: argument.trim(), body, line, nested: found.nested });
    if (body !== null) break;
    line++;
  }
  return pieces;
}

/** The first line that starts with `%name` where a statement may start. Elsewhere `%` is PHP's remainder, or text. */
function findMagic(code: string): { start: number; nested: boolean } | null {
  if (!MAGIC_LINE.test(code)) return null;
  let previous = ';';
  for (const token of codeTokens(code)) {
    const mayStart = [';', '{', '}', ':'].includes(previous);
    previous = token.kind;
    if (token.kind !== '%' || !mayStart) continue;
    const start = code.lastIndexOf('\n', token.start) + 1;
    if (code.slice(start, token.start).trim() !== '' || !/^%%?[a-zA-Z]/.test(code.slice(token.start, token.start + 3))) continue;
    const before = code.slice(0, start);
    if (!syntaxErrorIn(before)?.atEnd) return { start, nested: false };
    // The `}` of a `match` or a closure ends an operand, not a statement.
    if (syntaxErrorIn(`${before}% 1`)?.atEnd === false) return { start, nested: true };
  }
  return null;
}
