// Moves a breakpoint to the line at which code will really stop.
import { findMagic } from '../../magics/registry.ts';
import { readQuietly } from '../../php/notebook/piece.ts';
import { request } from '../../php/runtime/request.ts';
import type { Located, Program } from '../../php/syntax/ast.ts';
import { parse } from '../../php/syntax/parse.ts';
import { PhpSyntaxError } from '../../php/syntax/syntax-error.ts';
import { descendantsOf } from '../../php/syntax/walk.ts';
import { encodeUtf8 } from '../../php/values/bytes.ts';
import { splitCell } from '../cell.ts';

const SIMPLE = new Set(['expression', 'echo', 'break', 'continue', 'return', 'global', 'static', 'unset', 'goto']);
const COMPOUND = new Set(['const', 'if', 'while', 'doWhile', 'for', 'foreach', 'switch']);
const FUNCTIONS = new Set(['function', 'method', 'closure']);

/** A statement or a function, with the lines that it spans and the one at which it stops. */
interface Span {
  kind: string;
  first: number;
  last: number;
  stop: number;
}

function spansOf({ statements }: Program, text: string): Span[] {
  const breaks = [...text.matchAll(/\r\n?|\n/g)].map(({ index }) => index);
  const lineAt = (offset: number): number => {
    let [low, high] = [0, breaks.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (breaks[middle] < offset) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  };
  return statements
    .flatMap((statement) => descendantsOf(statement))
    .filter((node) => [SIMPLE, COMPOUND, FUNCTIONS].some((kinds) => kinds.has(node.kind)))
    .filter((node) => !(node.kind === 'method' && node.body === null))
    .toSorted((left, right) => left.start - right.start)
    .map(({ kind, line, start, end }: Located & { kind: string }) => {
      const [first, last] = [lineAt(start), lineAt(end - 1)];
      return { kind, first, last, stop: FUNCTIONS.has(kind) ? last : line };
    });
}

function stopFor(line: number, spans: Span[]): number | null {
  const statements = spans.filter(({ kind }) => !FUNCTIONS.has(kind));
  const own = statements.find(({ stop }) => stop === line) ?? statements.find(({ first }) => first === line);
  if (own !== undefined) return own.stop;
  const next = statements.find(({ first }) => first > line);
  const around = spans.findLast(({ kind, first, last }) => first <= line && line <= last && !COMPOUND.has(kind));
  if (around !== undefined && (SIMPLE.has(around.kind) || next === undefined || next.first > around.last)) {
    return around.stop;
  }
  // A declaration on the way does not run.
  const skipped = spans.filter(({ kind, first }) => FUNCTIONS.has(kind) && first > line);
  const isSkipped = (span: Span): boolean =>
    skipped.some(({ first, last }) => first < span.first && span.first <= last);
  return (statements.find((span) => span.first > line && !isSkipped(span)) ?? next)?.stop ?? null;
}

/** Code that does not parse, as while it is being typed, keeps its breakpoints where they are. */
function moved(lines: number[], read: () => Span[]): (number | null)[] {
  try {
    const spans = read();
    return lines.map((line) => stopFor(line, spans));
  } catch (error) {
    if (error instanceof PhpSyntaxError) return lines;
    throw error;
  }
}

/** `text` is bytes. */
export function stopsInFile(text: string, lines: number[]): (number | null)[] {
  return moved(lines, () => spansOf(parse(text, { version: request.profile.version, skipShebang: true }), text));
}

export function stopsInCell(text: string, lines: number[]): (number | null)[] {
  const read = (code: string, line: number): Span[] => {
    const { program, source } = readQuietly({ cell: 0, line, code: encodeUtf8(code) });
    return spansOf(program, source.text);
  };
  return moved(lines, () =>
    splitCell(text).flatMap((piece) => {
      if (piece.kind === 'php') return read(piece.code, piece.line);
      if (piece.name === '%time') return read(piece.argument, piece.line);
      return piece.body === null || findMagic(piece.name)?.body === 'text' ? [] : read(piece.body, piece.line + 1);
    }),
  );
}
