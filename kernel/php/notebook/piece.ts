import type { SourceText } from '../runtime/frames/code.ts';
import { readProgram } from '../runtime/include.ts';
import { request } from '../runtime/request.ts';
import type { Program } from '../syntax/ast.ts';
import { parse } from '../syntax/parse.ts';
import { PhpSyntaxError } from '../syntax/syntax-error.ts';

/** A run of PHP, as bytes and without an opening tag. `line` is where it starts in its cell. */
export interface Piece {
  cell: number;
  line: number;
  code: string;
}

export function fileOf({ cell }: Pick<Piece, 'cell'>): string {
  return `cell ${cell}`;
}

function readCode(text: string, file: string): Program {
  return readProgram(text, file, { startInCode: true });
}

/** A piece `hasResult` if it lacks its last `;`. Throws a PhpSyntaxError. */
export function readPiece(
  piece: Piece,
  readText = readCode,
): { program: Program; source: SourceText; hasResult: boolean } {
  const file = fileOf(piece);
  const read = (ending: string): ReturnType<typeof readPiece> => {
    const text = '\n'.repeat(piece.line - 1) + piece.code + ending;
    return { program: readText(text, file), source: { file, text }, hasResult: ending !== '' };
  };
  try {
    return read('');
  } catch (error) {
    if (!(error instanceof PhpSyntaxError) || !error.atEnd) throw error;
    try {
      return read('\n;');
    } catch (second) {
      // The user wrote no `;`, so an error must not speak of one.
      throw second instanceof PhpSyntaxError ? error : second;
    }
  }
}

/** For a look at the code: it raises none of the warnings that reading it can. */
export function readQuietly(piece: Piece): ReturnType<typeof readPiece> {
  return readPiece(piece, (text) => parse(text, { version: request.profile.version, startInCode: true }));
}
