// The body of a `%%compare` as a whole script, whose lines are those of its cell. Text is bytes.
import { fileOf } from '../../php/notebook/piece.ts';
import type { Program, Statement } from '../../php/syntax/ast.ts';
import { type Grammar, grammarOf } from '../../php/syntax/features.ts';
import { parse } from '../../php/syntax/parse.ts';
import { PhpSyntaxError } from '../../php/syntax/syntax-error.ts';
import type { Comparison } from '../workspace.ts';
import type { Written } from './script-writer.ts';
import { mayDisplay, stubsFor, pinnedToFolder } from './stand-ins.ts';

const VALUE_KEY = 'the value of the cell';
const DUMP_START = `array(1) {\n  ["${VALUE_KEY}"]=>\n`;
const DUMP_END = '\n}\n';

function programOf(source: string, grammar: Grammar): Program | null {
  try {
    return parse(source, { grammar });
  } catch (error) {
    if (error instanceof PhpSyntaxError) return null;
    throw error;
  }
}

/** Adds the last `;`, if that is all that it lacks. Such a script `hasResult`, as a cell has. */
export function terminated(source: string, grammar: Grammar): { source: string; hasResult: boolean } {
  const hasResult = programOf(source, grammar) === null && programOf(`${source}\n;`, grammar) !== null;
  return { source: hasResult ? `${source}\n;` : source, hasResult };
}

/** The place after the opening tag, and after the `declare` and `namespace` that must come first. */
function startOfCode(statements: Statement[], source: string): number {
  let start = '<?php '.length;
  for (const statement of statements) {
    if (statement.kind === 'namespace') {
      return statement.body === null ? statement.end : source.indexOf('{', statement.start) + 1;
    }
    if (statement.kind !== 'declare' || statement.body !== null) break;
    start = statement.end;
  }
  return start;
}

/** For real PHP. A value that the cell showed is dumped, so that it is checked too. */
export function writeComparison({ cell, version, source, showsValue }: Comparison, folder: string): Written {
  const statements = programOf(source, grammarOf(version))?.statements ?? [];
  const edits = statements.flatMap((statement) => pinnedToFolder(statement, folder, fileOf({ cell })));
  const insert = (at: number, text: string): number => edits.unshift({ start: at, end: at, text });
  if (showsValue) {
    insert(source.length - 1, ')])');
    insert(statements.at(-1)!.start, `\\var_dump(['${VALUE_KEY}' => (`);
  }
  if (mayDisplay(source)) insert(startOfCode(statements, source), stubsFor([source]));
  const edited = edits
    .toSorted((one, other) => one.start - other.start)
    .reduceRight((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), source);
  const origins = new Map(
    source.split('\n').map((_, index) => [index + 1, { file: fileOf({ cell }), line: index + 1 }]),
  );
  return { source: edited, origins };
}

/** What the output may be without the dump of the value. A string in the dump can look like its end. */
export function withoutValue(output: string): string[] {
  const start = output.indexOf(DUMP_START);
  if (start < 0) return [output];
  const parts = output.slice(start).split(DUMP_END);
  return parts.slice(1, 100).map((_, index) => output.slice(0, start) + parts.slice(index + 1).join(DUMP_END));
}
