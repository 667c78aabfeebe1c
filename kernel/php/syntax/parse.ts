import type { Program } from './ast.ts';
import { Cursor } from './cursor.ts';
import { readTopStatements } from './grammar/top-level.ts';
import { openLexer, type SourceOptions } from './lexer.ts';

export type ParseOptions = SourceOptions;

/**
 * Reads PHP source, given as latin1 bytes, or throws a PhpSyntaxError.
 * It accepts what zend_language_parser.y accepts: the checks of zend_compile.c are the compiler's.
 */
export function parse(source: string, options: ParseOptions = {}): Program {
  const cursor = new Cursor(openLexer(source, options));
  const statements = readTopStatements(cursor);
  if (statements.at(-1)?.kind !== 'haltCompiler' && !cursor.is('End')) cursor.fail(['End']);
  if (cursor.lateError !== null) throw cursor.lateError;
  return { statements, notices: cursor.notices, endLine: cursor.token.line };
}
