// str_getcsv(), and the parser behind fgetcsv().
import { listOf } from '../../../heap/elements.ts';
import { deprecatedInFunction } from '../../../runtime/errors/diagnostics.ts';
import { argumentValueError } from '../../../runtime/natives/argument-errors.ts';
import { argumentCount } from '../../../runtime/natives/native-frame.ts';
import { request } from '../../../runtime/request.ts';
import type { PhpArray } from '../../../values/array.ts';
import { paceGrowth } from '../../../values/pacing.ts';
import { newString } from '../../../values/strings.ts';
import { TextBuilder } from '../../../values/text-builder.ts';
import { builtin } from '../../declare.ts';
import { isSpace, skipWhile } from './characters.ts';

/** `escape` is empty where there is none. */
export interface CsvDialect {
  separator: string;
  enclosure: string;
  escape: string;
}

/** Checks a built-in's three arguments, of which the separator is at `position`. */
export function checkedDialect(separator: string, enclosure: string, escape: string, position: number): CsvDialect {
  if (separator.length !== 1) throw argumentValueError(position, 'must be a single character');
  if (enclosure.length !== 1) throw argumentValueError(position + 1, 'must be a single character');
  if (escape.length > 1) throw argumentValueError(position + 2, 'must be empty or a single character');
  return { separator, enclosure, escape };
}

/** The same, for a built-in whose `$escape` should no longer be left out. */
export function csvDialect(separator: string, enclosure: string, escape: string, position: number): CsvDialect {
  const dialect = checkedDialect(separator, enclosure, escape, position);
  if (argumentCount() < position + 2 && request.profile.deprecatesDefaultCsvEscape) {
    deprecatedInFunction('the $escape parameter must be provided as its default value will change');
  }
  return dialect;
}

function withoutLineEnd(text: string): string {
  if (text.endsWith('\r\n')) return text.slice(0, -2);
  return text.endsWith('\n') || text.endsWith('\r') ? text.slice(0, -1) : text;
}

class RecordReader {
  private line = '';
  private lineEnd = '';
  private at = 0;
  private readonly dialect: CsvDialect;
  private readonly nextLine: () => string | null;

  constructor(dialect: CsvDialect, nextLine: () => string | null) {
    this.dialect = dialect;
    this.nextLine = nextLine;
  }

  read(firstLine: string): (string | null)[] {
    const { separator, enclosure } = this.dialect;
    this.startLine(firstLine);
    if (this.line === '') return [null];
    const fields: string[] = [];
    while (this.at <= this.line.length) {
      const start = skipWhile(this.line, this.at, (code) => isSpace(code) && code !== separator.charCodeAt(0));
      const isEnclosed = this.line[start] === enclosure;
      fields.push(isEnclosed ? this.readEnclosed(start + 1) + this.readBare() : withoutLineEnd(this.readBare()));
      paceGrowth(fields.length);
    }
    return fields;
  }

  private startLine(text: string): void {
    this.line = withoutLineEnd(text);
    this.lineEnd = text.slice(this.line.length);
    this.at = 0;
  }

  private readBare(): string {
    const found = this.line.indexOf(this.dialect.separator, this.at);
    const text = this.line.slice(this.at, found < 0 ? undefined : found);
    this.at += text.length + 1;
    return text;
  }

  private readEnclosed(start: number): string {
    const { enclosure, escape } = this.dialect;
    const text = new TextBuilder();
    for (this.at = start; ;) {
      if (this.at >= this.line.length) {
        text.add(this.lineEnd);
        const next = this.nextLine();
        if (next === null) return text.text();
        this.startLine(next);
        continue;
      }
      const byte = this.line[this.at++];
      if (byte === enclosure && this.line[this.at] !== enclosure) return text.text();
      text.add(byte);
      if (byte === enclosure) this.at++;
      else if (byte === escape) text.add(this.line.charAt(this.at++));
    }
  }
}

/** One record, as a pooled list. `nextLine` is asked for more while a field's quotes are open. */
export function parseCsv(line: string, dialect: CsvDialect, nextLine: () => string | null = () => null): PhpArray {
  return listOf(new RecordReader(dialect, nextLine).read(line));
}

builtin(
  'str_getcsv(string $string, string $separator = ",", string $enclosure = "\\"", string $escape = "\\\\"): array',
  (string, separator, enclosure, escape) => parseCsv(string, csvDialect(separator, enclosure, escape, 2)),
  { elements: newString },
);
