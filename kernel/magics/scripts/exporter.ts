// A request as one plain script: its cells in order, less what a file may not say twice. Text is bytes.
import type { Directive, KeptDeclaration } from '../../php/notebook/kept.ts';
import { fileOf, readPiece } from '../../php/notebook/piece.ts';
import type { SourceText } from '../../php/runtime/frames/code.ts';
import { toInt } from '../../php/runtime/operators/conversions.ts';
import { fingerprintOf } from '../../php/runtime/symbols/redeclaration.ts';
import type {
  ClassDeclaration,
  FunctionDeclaration,
  Located,
  Statement,
  StatementOf,
  UseItem,
} from '../../php/syntax/ast.ts';
import { parse } from '../../php/syntax/parse.ts';
import { PhpSyntaxError } from '../../php/syntax/syntax-error.ts';
import type { SyntaxNode } from '../../php/syntax/walk.ts';
import { decodeUtf8, encodeUtf8, lowerCase } from '../../php/values/bytes.ts';
import type { Transcript, TranscriptEntry } from '../workspace.ts';
import { CellEnd, withoutHalt } from './early-ends.ts';
import { EXPORT_MARK } from './export-file.ts';
import { ScriptWriter, type Written } from './script-writer.ts';
import { mayDisplay, pinnedToFolder, stubsFor } from './stand-ins.ts';

export interface ExportedScript extends Written {
  /** The pieces that it holds. */
  pieces: TranscriptEntry[];
  /** Sentences on what it leaves out. */
  omissions: string[];
  /** Why it cannot behave as the notebook did, as clauses. */
  obstacles: string[];
}

type Declaration = FunctionDeclaration | ClassDeclaration;
/** Text takes the place of a range, or a namespace opens there. */
type Edit = Pick<Located, 'start' | 'end'> & ({ text: string } | { namespace: string | null });
/** Code with its lines padded to those of its cell, and the range of it that is wanted. */
interface Excerpt {
  source: SourceText;
  start: number;
  end: number;
  edits: Edit[];
}

function lineBreaksIn(text: string): number {
  return text.split('\n').length - 1;
}

function aliasOf({ type, name, alias }: Pick<UseItem, 'type' | 'name' | 'alias'>): string {
  const short = alias ?? name.split('\\').at(-1)!;
  return `${type} ${type === 'const' ? short : lowerCase(short)}`;
}

function useStatement({ type, name, alias }: UseItem): string {
  return `use ${type === 'class' ? '' : `${type} `}${name}${alias === null ? '' : ` as ${alias}`};`;
}

function namespaceOf(directives: readonly Directive[]): string | null {
  return directives.findLast((directive) => directive.kind === 'namespace')?.name ?? null;
}

/** Undefined unless the statement sets `strict_types`. */
function strictnessOf(statement: Statement): boolean | undefined {
  const value =
    statement.kind === 'declare'
      ? statement.directives.find(({ name }) => lowerCase(name) === 'strict_types')?.value
      : undefined;
  return value && value.kind === 'int' && value.value === 1;
}

/** The N of the `declare(ticks=N)` in force, or 0. */
function ticksOf(directives: readonly Directive[]): number {
  const settings = directives.flatMap((directive) => (directive.kind === 'declare' ? directive.directives : []));
  const value = settings.findLast(({ name }) => lowerCase(name) === 'ticks')?.value;
  return value?.kind === 'int' || value?.kind === 'float' || value?.kind === 'string' ? Number(toInt(value.value)) : 0;
}

/** Code that a client runs outside its history shares the number of the cell before. */
function groupByCell(pieces: TranscriptEntry[]): TranscriptEntry[][] {
  const cells: TranscriptEntry[][] = [];
  for (const piece of pieces) {
    const previous = cells.at(-1)?.at(-1);
    if (previous?.cell === piece.cell && previous.line < piece.line) cells.at(-1)!.push(piece);
    else cells.push([piece]);
  }
  return cells;
}

class Exporter {
  readonly obstacles: string[] = [];
  readonly omissions: string[] = [];
  /** A file has `strict_types` for all of its code or for none. */
  hasStrictCode = false;
  /** The first cell with code that ran without `strict_types`. */
  firstLenientFile: string | undefined;
  private readonly transcript: Transcript;
  private readonly folder: string | undefined;
  /** Each step writes a part, once it is known which declarations stay. */
  private readonly steps: ((writer: ScriptWriter) => void)[] = [];
  private readonly declared = new Map<
    string,
    { node: Declaration; fingerprint: string; excerpt: Excerpt; isKept: boolean }
  >();
  private readonly constants = new Map<string, { file: string; fingerprint: string }>();
  private namespace: string | null = null;
  private imports = new Map<string, UseItem>();
  private isStrict = false;
  private ticks = 0;

  constructor(transcript: Transcript, folder: string | undefined) {
    this.transcript = transcript;
    this.folder = folder;
  }

  addKept({ node, source, directives }: KeptDeclaration): void {
    const excerpt = { source, start: node.start, end: node.end, edits: [] };
    const isWanted = (): boolean => [...this.declared.values()].some((each) => each.excerpt === excerpt);
    this.enter(directives);
    this.visit(node, excerpt, true);
    this.steps.push((writer) => {
      if (!isWanted()) return;
      writer.write(`\n// kept from ${source.file}\n${node.docComment === null ? '' : `${node.docComment}\n`}`);
      writeExcerpt(writer, excerpt);
      writer.write('\n');
    });
  }

  /** Puts these directives in force. */
  enter(directives: readonly Directive[]): void {
    const namespace = namespaceOf(directives);
    const items = directives.flatMap((directive) => (directive.kind === 'use' ? directive.items : []));
    const wanted = new Map(items.map((item) => [aliasOf(item), item]));
    if (
      namespace !== this.namespace ||
      [...this.imports].some(([alias, { name }]) => wanted.get(alias)?.name !== name)
    ) {
      this.open(namespace);
      this.steps.push((writer) => (writer.openNamespace(namespace), writer.write('\n')));
    }
    const added = [...wanted.values()].filter((item) => this.import(item));
    this.steps.push((writer) => writer.write(added.map((item) => `${useStatement(item)}\n`).join('')));
    this.isStrict = directives.map(strictnessOf).findLast((value) => value !== undefined) ?? false;
    const ticks = ticksOf(directives);
    if (ticks !== this.ticks) this.steps.push((writer) => writer.write(`declare(ticks=${ticks});\n`));
    this.ticks = ticks;
  }

  addCells(pieces: TranscriptEntry[]): void {
    const cells = groupByCell(pieces);
    for (const [position, cell] of cells.entries()) {
      const isRepeated = cells[position - 1]?.[0].cell === cell[0].cell;
      const end = new CellEnd(`end_of_cell_${cell[0].cell}${isRepeated ? `_${position}` : ''}`);
      // In the last cell, `return` does the same in the script.
      for (const piece of cell) this.addPiece(piece, cell === cells.at(-1) ? null : end);
      this.steps.push((writer) => writer.write(end.text));
      this.obstacles.push(...end.obstacles);
    }
  }

  private addPiece({ cell, line, code }: TranscriptEntry, cellEnd: CellEnd | null): void {
    const bytes = encodeUtf8(code);
    const { program, source, hasResult } = readPiece({ cell, line, code: bytes }, (text) => this.parse(text));
    const halts = program.statements.at(-1)?.kind === 'haltCompiler';
    const endsInHtml = !hasResult && !halts && bytes.includes('?>') && this.parses(`${source.text}\n<?php `);
    const end = line - 1 + (endsInHtml ? bytes : bytes.replace(/[ \t\n]+$/, '')).length;
    const excerpt: Excerpt = { source, start: line - 1 + /^\n*/.exec(bytes)![0].length, end, edits: [] };
    for (const statement of program.statements) this.visit(statement, excerpt, false);
    if (halts) {
      const { offset } = program.statements.at(-1) as StatementOf<'haltCompiler'>;
      const hasData = source.text.slice(offset).trim() !== '';
      if (hasData) this.omissions.push(`The data after __halt_compiler() in ${source.file} is left out.`);
      excerpt.edits.push(...withoutHalt(program.statements, source));
    } else if (hasResult) {
      const last = program.statements.at(-1)!;
      const isAfterComment = /\/\/|#/.test(bytes.trimEnd().split('\n').at(-1)!);
      const at =
        isAfterComment && last.kind === 'expression' && !last.expression.parenthesized ? last.expression.end : end;
      excerpt.edits.push({ start: at, end: at, text: isAfterComment && at === end ? '\n;' : ';' });
    }
    excerpt.edits.push(...(cellEnd?.redirectReturns(program.statements, source, end) ?? []));
    this.steps.push((writer) => {
      writer.write(`\n// ${source.file}\n`);
      writeExcerpt(writer, excerpt);
      writer.write(endsInHtml ? '<?php\n' : '\n');
    });
  }

  write(writer: ScriptWriter): void {
    for (const step of this.steps) step(writer);
  }

  private parse(text: string): ReturnType<typeof parse> {
    return parse(text, { version: this.transcript.version, startInCode: true });
  }

  private parses(text: string): boolean {
    try {
      return Boolean(this.parse(text));
    } catch (error) {
      if (error instanceof PhpSyntaxError) return false;
      throw error;
    }
  }

  private open(namespace: string | null): void {
    this.namespace = namespace;
    this.imports = new Map();
  }

  /** Returns whether it is new. */
  private import(item: UseItem): boolean {
    const earlier = this.imports.get(aliasOf(item));
    if (earlier === undefined) this.imports.set(aliasOf(item), item);
    else if (lowerCase(earlier.name) !== lowerCase(item.name)) {
      this.obstacles.push(`${decodeUtf8(item.name)} was imported under a name that was taken`);
    }
    return earlier === undefined;
  }

  private visit(statement: Statement, excerpt: Excerpt, isKept: boolean): void {
    const { edits } = excerpt;
    const { start, end } = statement;
    if (statement.kind === 'namespace') {
      const { name, body } = statement;
      this.open(name);
      edits.push({ start, end: body === null ? end : excerpt.source.text.indexOf('{', start) + 1, namespace: name });
      if (body === null) return;
      for (const inner of body) this.visit(inner, excerpt, isKept);
      this.open(null);
      edits.push({ start: end - 1, end, namespace: null });
    } else if (statement.kind === 'use') {
      const added = statement.items.filter((item) => this.import(item));
      if (added.length < statement.items.length) edits.push({ start, end, text: added.map(useStatement).join(' ') });
    } else if (strictnessOf(statement) !== undefined) {
      this.isStrict = strictnessOf(statement)!;
      edits.push({ start, end, text: '' });
    } else {
      this.hasStrictCode ||= this.isStrict;
      if (!this.isStrict && statement.kind !== 'declare') this.firstLenientFile ??= excerpt.source.file;
      if (statement.kind === 'const' && !this.declareConstants(statement, excerpt)) return;
      if ((statement.kind !== 'function' && statement.kind !== 'class') || this.declare(statement, excerpt, isKept)) {
        this.pinFolder(statement, excerpt);
      }
    }
  }

  /**
   * Of two declarations of a name, the first stays if they are the same, and otherwise the last. Returns whether this
   * one does.
   */
  private declare(node: Declaration, excerpt: Excerpt, isKept: boolean): boolean {
    const name = `${this.namespace === null ? '' : `${this.namespace}\\`}${node.name!}`;
    const key = `${node.kind} ${lowerCase(name)}`;
    const earlier = this.declared.get(key);
    const fingerprint = this.fingerprintOf(node);
    if (earlier?.fingerprint === fingerprint) {
      excerpt.edits.push({ start: node.start, end: node.end, text: '' });
      return false;
    }
    earlier?.excerpt.edits.push({ start: earlier.node.start, end: earlier.node.end, text: '' });
    const what = node.kind === 'class' ? `${node.type} ${decodeUtf8(name)}` : `function ${decodeUtf8(name)}()`;
    if (earlier?.isKept === false) {
      this.obstacles.push(`the ${what} was redeclared in ${excerpt.source.file}, which a script cannot do`);
    }
    this.declared.set(key, { node, fingerprint, excerpt, isKept });
    return true;
  }

  /** A script may declare a constant only once. Returns whether the statement stays. */
  private declareConstants({ items, start, end }: StatementOf<'const'>, { edits, source }: Excerpt): boolean {
    const constants = items.map(({ name, value }) => {
      const key = `${lowerCase(this.namespace ?? '')}\\${name}`;
      const [earlier, own] = [this.constants.get(key), { file: source.file, fingerprint: this.fingerprintOf(value) }];
      const isAgain = earlier !== undefined && earlier.file !== own.file;
      this.constants.set(key, own);
      return { name, isAgain, isSame: isAgain && earlier.fingerprint === own.fingerprint };
    });
    if (constants.every(({ isSame }) => isSame)) {
      edits.push({ start, end, text: '' });
      return false;
    }
    for (const { name } of constants.filter(({ isAgain }) => isAgain)) {
      this.obstacles.push(
        `the constant ${decodeUtf8(name)} was redeclared in ${source.file}, which a script cannot do`,
      );
    }
    return true;
  }

  private fingerprintOf(node: SyntaxNode): string {
    return fingerprintOf(node, (type, alias) => this.imports.get(aliasOf({ type, name: alias, alias }))?.name);
  }

  private pinFolder(statement: Statement, { edits, source }: Excerpt): void {
    if (this.folder !== undefined) edits.push(...pinnedToFolder(statement, this.folder, source.file));
  }
}

function writeExcerpt(writer: ScriptWriter, { source: { file, text }, start, end, edits }: Excerpt): void {
  let position = start;
  let line = lineBreaksIn(text.slice(0, start)) + 1;
  const advance = (to: number): string => {
    const passed = text.slice(position, to);
    position = Math.max(position, to);
    line += lineBreaksIn(passed);
    return passed;
  };
  for (const edit of [...edits.toSorted((one, other) => one.start - other.start), { start: end, end, text: '' }]) {
    // It lies within a declaration that was taken out.
    if (edit.start < position) continue;
    const from = { file, line };
    writer.write(advance(edit.start), from);
    advance(edit.end);
    if ('text' in edit) writer.write(edit.text);
    else writer.openNamespace(edit.namespace);
  }
}

/** The pieces that a script would run, and a sentence on each thing that it would not. */
function selectPieces({ pieces }: Transcript): Pick<ExportedScript, 'pieces' | 'omissions' | 'obstacles'> {
  const stop = pieces.findIndex(({ outcome, ran }) => ran && outcome !== 'ok');
  const reached = stop < 0 ? pieces : pieces.slice(0, stop + 1);
  const omissions = reached
    .filter(({ ran }) => !ran)
    .map((piece) => `Code in ${fileOf(piece)} did not compile, and is left out.`);
  const last = pieces[stop] as TranscriptEntry | undefined;
  if (last?.outcome === 'interrupt') {
    return {
      pieces: reached.filter((piece) => piece.ran && piece !== last),
      omissions,
      obstacles: [`${fileOf(last)} was interrupted`],
    };
  }
  if (last !== undefined && last !== pieces.at(-1)) {
    omissions.push(`The script ends at the error in ${fileOf(last)}: what ran after it is left out.`);
  }
  return { pieces: reached.filter(({ ran }) => ran), omissions, obstacles: [] };
}

/** With a `folder`, `__DIR__` is that folder wherever the script is put. `leftOut` joins its omissions. */
export function exportScript(transcript: Transcript, folder?: string, leftOut: string[] = []): ExportedScript {
  const { pieces, omissions, obstacles } = selectPieces(transcript);
  const exporter = new Exporter(transcript, folder);
  for (const declaration of transcript.kept) exporter.addKept(declaration);
  exporter.enter(transcript.directives);
  exporter.addCells(pieces);
  omissions.push(...exporter.omissions, ...leftOut);
  if (exporter.hasStrictCode && exporter.firstLenientFile !== undefined) {
    omissions.push(`A script has strict_types for all of its code, though ${exporter.firstLenientFile} ran without.`);
  }
  obstacles.push(...exporter.obstacles);

  const writer = new ScriptWriter();
  exporter.write(writer);
  const comments = [...omissions, ...obstacles.map((clause) => `It differs from the notebook: ${clause}.`)];
  const remarks = comments.map((text) => `// ${encodeUtf8(text)}\n`).join('');
  const header = `${EXPORT_MARK}, for PHP ${transcript.version}.\n${remarks}`;
  const codes = [...transcript.kept.map(({ source }) => source.text), ...pieces.map(({ code }) => code)];
  const prelude = codes.some(mayDisplay)
    ? `// dtor's display functions do nothing in a script.\n${stubsFor(codes)}\n`
    : '';
  const strict = exporter.hasStrictCode ? 'declare(strict_types=1);\n' : '';
  return { ...writer.finish(header + strict, prelude), pieces, omissions, obstacles };
}
