// A notebook as the script that `%export` would write, worked out by reading it: none of its code runs.
import { type Magic, parseCall, UsageError } from '../../magics/magic.ts';
import { findMagic } from '../../magics/registry.ts';
import { type ExportedScript, exportScript } from '../../magics/scripts/exporter.ts';
import { NO_EARLIER_FILES } from '../../magics/scripts/verifier.ts';
import type { Transcript, TranscriptEntry } from '../../magics/workspace.ts';
import { type Directive, type KeptDeclaration, noteDeclarations } from '../../php/notebook/kept.ts';
import { Notebook } from '../../php/notebook/notebook.ts';
import { readPiece } from '../../php/notebook/piece.ts';
import type { SourceText } from '../../php/runtime/frames/code.ts';
import { library } from '../../php/runtime/versions/library.ts';
import { findVersion, type Version } from '../../php/runtime/versions/profiles.ts';
import { startRequest } from '../../php/start.ts';
import type { ClassDeclaration, Statement } from '../../php/syntax/ast.ts';
import { parse } from '../../php/syntax/parse.ts';
import { PhpSyntaxError } from '../../php/syntax/syntax-error.ts';
import { encodeUtf8, lowerCase } from '../../php/values/bytes.ts';
import { type Piece, splitCell } from '../../session/cell.ts';
import { createNodeHost } from '../host.ts';
import { type Cell, isRunnable, type Notebook as NotebookFile, sourceOf } from '../notebook/notebook-file.ts';
import { outputsOf } from './outputs.ts';

const ERRORS_OF_MAGICS = new Set<unknown>(['UsageError', 'LimitError']);
const ENDED_BY_CODE = /^(?:exit ended the script|SIG\w+ had no handler)/;

interface Parsed {
  entry: TranscriptEntry;
  read: ReturnType<typeof readPiece> | null;
}

function newTranscript(version: Version, kept: KeptDeclaration[] = [], directives: Directive[] = []): Transcript {
  return { version, kept, directives, files: NO_EARLIER_FILES, pieces: [], shutdownOutput: null, hasShutDown: false };
}

function shortName(name: string): string {
  return lowerCase(name.split('\\').at(-1)!);
}

function basesOf({ parent, interfaces, members }: ClassDeclaration): string[] {
  const traits = members.flatMap((member) => (member.kind === 'useTraits' ? member.traits : []));
  return [...(parent === null ? [] : [parent]), ...interfaces, ...traits].map(({ text }) => text);
}

/** A class that builds on one from a file does not outlast its request. */
function withBasesAtHand(declarations: KeptDeclaration[]): KeptDeclaration[] {
  const known = new Set([...library().classes.keys(), ...declarations.map(({ name }) => name)].map(shortName));
  const kept = declarations.filter(({ bases }) => bases.every((base) => known.has(shortName(base))));
  return kept.length === declarations.length ? kept : withBasesAtHand(kept);
}

/** Thrown between compiling a piece and running it. */
class Compiled extends Error {}

/** A stored fatal error does not say whether the compiler raised it. */
function compiles({ cell, line, code }: TranscriptEntry, version: Version): boolean {
  const notebook = new Notebook(createNodeHost({ writeOutput() {} }));
  notebook.reset({ forget: true, version });
  const onCompiled = (): never => {
    throw new Compiled();
  };
  try {
    notebook.run({ cell, line, code: encodeUtf8(code) }, { onCompiled });
    return false;
  } catch (error) {
    if (error instanceof Compiled) return true;
    throw error;
  }
}

/** Follows the cells from request to request. Where only a run could tell, it goes by their stored outputs. */
class Reader {
  /** With each `%%run`, in the order in which they start. */
  readonly requests = [newTranscript('8.5')];
  readonly runs = new Set<Transcript>();
  private current = this.requests[0];
  /** The last PHP of the cell that is being read. */
  private last: TranscriptEntry | null = null;
  private declarations: KeptDeclaration[] = [];
  private directives: Directive[] = [];

  read(cell: Cell, number: number): void {
    this.last = null as TranscriptEntry | null;
    for (const piece of splitCell(sourceOf(cell))) {
      if (piece.kind === 'php') this.addCode(piece.code, number, piece.line);
      else this.followMagic(piece, number);
      if (this.last?.ran === false) return;
    }
    const { last } = this;
    const error = cell.outputs!.find(({ output_type: type }) => type === 'error')?.ename;
    if (last !== null && error !== undefined && !ERRORS_OF_MAGICS.has(error)) {
      last.outcome = error === 'Interrupted' ? 'interrupt' : 'exception';
      last.ran = error !== 'Fatal error' || compiles(last, this.current.version);
    }
    if (outputsOf(cell).some((output) => output.kind === 'report' && ENDED_BY_CODE.test(output.text))) this.restart();
  }

  private followMagic({ name, argument, body, line }: Piece & { kind: 'magic' }, cell: number): void {
    const magic = findMagic(name);
    const call = magic && callOf(magic, argument);
    if (!call) return;
    const { operands, options } = call;
    if (name === '%%trace' || name === '%%step') this.addCode(body!, cell, line + 1);
    else if (name === '%time') this.addCode(operands[0], cell, line);
    else if (name === '%gc' && options.commit) this.addCode('\\gc_collect_cycles();', cell, line);
    else if (name === '%reset' || (name === '%shutdown' && options.commit)) this.restart({ forget: !!options.all });
    else if (name === '%php' && findVersion(operands[0] ?? '')) this.restart({ version: findVersion(operands[0]) });
    else if (name === '%%run') {
      const run = newTranscript(findVersion(String(options.php)) ?? this.current.version);
      run.pieces.push(this.entryFor(body!, cell, line + 1, run.version).entry);
      this.requests.push(run);
      this.runs.add(run);
    }
  }

  private restart({ forget = false, version = this.current.version } = {}): void {
    if (forget) [this.declarations, this.directives] = [[], []];
    this.declarations = withBasesAtHand(this.declarations);
    this.current = newTranscript(version, [...this.declarations], this.directives);
    this.requests.push(this.current);
  }

  private entryFor(code: string, cell: number, line: number, version: Version): Parsed {
    const entry: TranscriptEntry = { cell, cellId: null, line, code, outcome: 'ok', ran: true, printed: '' };
    try {
      const read = readPiece({ cell, line, code: encodeUtf8(code) }, (text) =>
        parse(text, { version, startInCode: true }),
      );
      return { entry, read };
    } catch (error) {
      if (!(error instanceof PhpSyntaxError)) throw error;
      return { entry: { ...entry, outcome: 'parse', ran: false }, read: null };
    }
  }

  private addCode(code: string, cell: number, line: number): void {
    const { entry, read } = this.entryFor(code, cell, line, this.current.version);
    this.current.pieces.push((this.last = entry));
    if (read !== null) this.directives = this.note(read.program.statements, read.source, this.directives);
  }

  /** Returns the directives in force after the statements. */
  private note(statements: Statement[], source: SourceText, before: Directive[]): Directive[] {
    let directives = before;
    for (const node of statements) {
      if (node.kind === 'namespace' && node.body !== null) {
        this.note(node.body, source, noteDeclarations({ statements: [{ ...node, body: null }] }, source, directives));
      } else if (node.kind === 'function' || node.kind === 'class') {
        const bases = node.kind === 'class' ? basesOf(node) : [];
        this.declarations.push({ node, source, directives, name: node.name!, bases });
      }
      directives = noteDeclarations({ statements: [node] }, source, directives);
    }
    return directives;
  }
}

/** Null if the kernel would refuse it. */
function callOf(magic: Magic, argument: string): ReturnType<typeof parseCall> | null {
  try {
    return parseCall(magic, argument);
  } catch (error) {
    if (error instanceof UsageError) return null;
    throw error;
  }
}

/** A script is one request. `wanted` counts those with code from 1; without it, the notebook's own last is taken. */
export function notebookAsScript({ cells }: NotebookFile, wanted?: number): ExportedScript {
  // The parser and the list of built-in classes need a request, though nothing runs in it.
  startRequest({ host: createNodeHost(), file: 'notebook' });
  const reader = new Reader();
  cells.filter(isRunnable).forEach((cell, position) => reader.read(cell, position + 1));
  const requests = reader.requests.filter(({ pieces }) => pieces.length > 0);
  if (requests.length === 0) throw new Error('it has no PHP code');
  const usual = requests.findLast((each) => !reader.runs.has(each)) ?? requests.at(-1)!;
  const chosen = wanted === undefined ? usual : requests.at(wanted - 1);
  if (chosen === undefined) throw new Error(`there is no request ${wanted}: it has ${requests.length}`);
  const choice =
    `The notebook has ${requests.length} requests. This is number ${requests.indexOf(chosen) + 1}, ` +
    `from cell ${chosen.pieces[0].cell}; --request exports another.`;
  return exportScript(chosen, undefined, requests.length > 1 ? [choice] : []);
}
