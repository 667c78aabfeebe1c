// The state of an SplFileObject: a stream, and the line that its iteration stands on.
import { replaced } from '../../../heap/elements.ts';
import { callMethod } from '../../../runtime/calls/calls.ts';
import { throwingWarnings } from '../../../runtime/errors/diagnostics.ts';
import { phpError } from '../../../runtime/errors/exceptions.ts';
import type { PhpArray } from '../../../values/array.ts';
import type { Visitor } from '../../../values/children.ts';
import type { PhpObject } from '../../../values/object.ts';
import { Resource } from '../../../values/resource.ts';
import { unboxed } from '../../../values/strings.ts';
import { valueName } from '../../../values/type-names.ts';
import { retain, type Value } from '../../../values/value.ts';
import { checkedPath } from '../../standard/streams/opening.ts';
import { SEEK_SET, type Stream, streamOf } from '../../standard/streams/stream.ts';
import { type CsvDialect, parseCsv } from '../../standard/strings/csv.ts';
import { overrides } from '../support.ts';
import { asFunction, folderPart, notInitialized, PathState } from './path-state.ts';

const DROP_NEW_LINE = 1;
export const READ_AHEAD = 2;
const SKIP_EMPTY = 4;
export const READ_CSV = 8;

export class OpenFile extends PathState {
  /** Owned. */
  resource: Resource | null = null;
  mode = '';
  flags = 0;
  maxLineLength = 0;
  dialect: CsvDialect = { separator: ',', enclosure: '"', escape: '\\' };
  hasChosenEscape = false;
  line: string | null = null;
  /** The line's fields, if it was read as CSV. Owned. */
  fields: PhpArray | null = null;
  lineNumber = 0;

  override visit(visit: Visitor): void {
    visit(this.resource, 'internal', 'open file');
    visit(this.fields, 'internal', 'current row');
  }

  override details(): [string, Record<string, Value>][] {
    const { separator, enclosure } = this.dialect;
    return this.resource === null ? [] : [['SplFileObject', { openMode: this.mode, delimiter: separator, enclosure }]];
  }

  get handle(): Resource {
    if (this.resource === null) throw notInitialized();
    return this.resource;
  }

  get stream(): Stream {
    return streamOf(this.handle);
  }

  get hasCurrent(): boolean {
    return this.line !== null || this.fields !== null;
  }

  open(path: string, mode: string, usesIncludePath: boolean, context: Resource | null): void {
    if (this.resource !== null) throw phpError('Error', 'Cannot call constructor twice');
    if (asFunction('is_dir', checkedPath(path))) {
      throw phpError('LogicException', 'Cannot use SplFileObject with directories');
    }
    const resource = throwingWarnings('RuntimeException', () =>
      asFunction('fopen', path, mode, usesIncludePath, context),
    );
    if (!(resource instanceof Resource)) throw phpError('RuntimeException', `Cannot open file '${path}'`);
    this.resource = retain(resource);
    this.mode = mode;
    this.pathName = path;
    this.folder = folderPart(this.stream.uri ?? path);
  }

  forgetLine(): void {
    this.line = null;
    this.fields = replaced(this.fields, null);
  }

  /** False at the end of the file. */
  readRaw(lineStep = Number(this.line !== null), keepsBreak = false): boolean {
    this.forgetLine();
    if (this.stream.atEnd()) return false;
    const line = this.stream.readLine(this.maxLineLength || Infinity) ?? '';
    this.line = this.flags & DROP_NEW_LINE && !keepsBreak ? line.replace(/\r?\n$/, '') : line;
    this.lineNumber += lineStep;
    return true;
  }

  readFields(dialect: CsvDialect): boolean {
    do {
      if (!this.readRaw(undefined, true)) return false;
    } while (this.skipsLine());
    this.fields = retain(parseCsv(this.line!, dialect, () => this.stream.readLine()));
    return true;
  }

  /** Reads as the iteration does: by the flags, and through a subclass's getCurrentLine(). */
  readLine(self: PhpObject): boolean {
    if (this.flags & READ_CSV) return this.readFields(this.dialect);
    while (overrides(self, 'getcurrentline') ? this.askForLine(self) : this.readRaw()) {
      if (!this.skipsLine()) return true;
      this.forgetLine();
    }
    return false;
  }

  rewind(self: PhpObject): void {
    if (!this.stream.seek(0, SEEK_SET)) throw phpError('RuntimeException', `Cannot rewind file ${this.pathName}`);
    this.forgetLine();
    this.lineNumber = 0;
    if (this.flags & READ_AHEAD) this.readLine(self);
  }

  private askForLine(self: PhpObject): boolean {
    this.forgetLine();
    if (this.stream.atEnd()) return false;
    const line = unboxed(callMethod(self, 'getCurrentLine'));
    if (typeof line !== 'string') {
      throw phpError(
        'TypeError',
        `${self.cls.displayName}::getCurrentLine(): Return value must be of type string, ${valueName(line)} returned`,
      );
    }
    if (this.hasCurrent) this.lineNumber++;
    this.forgetLine();
    this.line = line;
    return true;
  }

  private skipsLine(): boolean {
    const { flags, line } = this;
    const dropsBreak = (flags & READ_CSV) !== 0 && (flags & DROP_NEW_LINE) !== 0;
    return (flags & SKIP_EMPTY) !== 0 && (line === '' || (dropsBreak && (line === '\n' || line === '\r\n')));
  }
}
