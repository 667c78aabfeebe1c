// Relates the code that runs to the cells and files that a client knows, and to their breakpoints.
import { fileName } from '../../inspect/labels.ts';
import { pathOf } from '../../magics/magic.ts';
import { type FileSystem, isKind, KIND_FILE, orNull, readWholeFile } from '../../php/runtime/file-system.ts';
import type { SourceText } from '../../php/runtime/frames/code.ts';
import { decodeUtf8 } from '../../php/values/bytes.ts';
import { stopsInCell, stopsInFile } from './breakable-lines.ts';
import { DebugRefusal, type DebugSettings, type SourceName, type StackFrame } from './protocol.ts';

const EVALUATED = /eval\(\)'d code$/;

export class Sources {
  /** The real ones: what the debugger reads is no part of the cell's log. */
  private readonly files: FileSystem;
  /** By `cell 3`. A request that stores no history has the number of the cell before it. */
  private readonly pieces = new Map<string, { cell: string; code: string }[]>();
  private readonly names = new WeakMap<SourceText, SourceName>();
  /** Files as they were compiled, for those that a stack has shown. */
  private readonly shown = new Map<string, string>();
  private breakpoints: DebugSettings['breakpoints'] = [];
  private stops = new WeakMap<SourceText, Set<number | null>>();

  constructor(files: FileSystem) {
    this.files = files;
  }

  notePiece(file: string, cell: string, code: string): void {
    if (!this.pieces.has(file)) this.pieces.set(file, []);
    this.pieces.get(file)!.push({ cell, code });
  }

  setBreakpoints(breakpoints: DebugSettings['breakpoints']): void {
    this.breakpoints = breakpoints;
    this.stops = new WeakMap();
  }

  hasBreakpoint(source: SourceText, line: number): boolean {
    if (this.breakpoints.length === 0) return false;
    let stops = this.stops.get(source);
    if (stops === undefined) this.stops.set(source, (stops = this.stopsIn(source)));
    return stops.has(line);
  }

  describe(source: SourceText): StackFrame['source'] {
    const of = this.nameOf(source);
    if ('file' in of) this.shown.set(of.file, source.text);
    return { name: fileName(source.file), of };
  }

  stopsFor(source: SourceName, lines: number[]): (number | null)[] {
    if ('text' in source) return stopsInCell(source.text, lines);
    // A cell may write the file before it includes it.
    const text = this.read(source.file);
    return text === null ? lines : stopsInFile(text, lines);
  }

  textOf(file: string): string {
    const text = this.shown.get(file) ?? this.read(file);
    if (text === null) throw new DebugRefusal(`There is no file ${file} that can be read.`);
    return decodeUtf8(text);
  }

  private read(file: string): string | null {
    const { files } = this;
    const path = pathOf(file);
    return orNull(() => (isKind(files.status(path, true), KIND_FILE) ? readWholeFile(files, path) : null));
  }

  private nameOf(source: SourceText): SourceName {
    if (!this.names.has(source)) this.names.set(source, this.findName(source));
    return this.names.get(source)!;
  }

  private findName({ file, text }: SourceText): SourceName {
    const pieces = this.pieces.get(file);
    if (pieces === undefined) return EVALUATED.test(file) ? { text: decodeUtf8(text) } : { file: decodeUtf8(file) };
    const written = decodeUtf8(text).replace(/\n;$/, '').trim();
    return { text: (pieces.find(({ code }) => code.trim() === written) ?? pieces[0]).cell };
  }

  /** JupyterLab's file editor names a file by its text too. */
  private stopsIn(source: SourceText): Set<number | null> {
    const name = this.nameOf(source);
    const text = 'text' in name ? name.text : decodeUtf8(source.text);
    const isSame = (other: SourceName): boolean =>
      'text' in other ? other.text === text : this.realPath(other.file) === source.file;
    const lines = this.breakpoints.flatMap((each) => (isSame(each.source) ? each.lines : []));
    if (lines.length === 0) return new Set();
    return new Set('text' in name ? stopsInCell(text, lines) : stopsInFile(source.text, lines));
  }

  private realPath(file: string): string {
    return orNull(() => this.files.realPath(pathOf(file))) ?? pathOf(file);
  }
}
