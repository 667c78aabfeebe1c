// Runs PHP for a session and its magics: for real, or as a preview.
import type { Facts } from '../inspect/facts.ts';
import type { EndedRequest } from '../inspect/ended-request.ts';
import type { FilmRecorder } from '../inspect/film/recorder.ts';
import { History } from '../inspect/history.ts';
import { readable } from '../inspect/labels.ts';
import { firstOf } from '../inspect/lists.ts';
import { Recording } from '../inspect/recording.ts';
import { describeRuns, runsByCell } from '../magics/reruns.ts';
import { ScriptRuns } from '../magics/runs/script-runs.ts';
import type {
  Comparison,
  PieceOutcome,
  Plan,
  Rehearsal,
  RunOptions,
  Tracing,
  Transcript,
  TranscriptEntry,
  Watch,
  Workspace,
} from '../magics/workspace.ts';
import { type EarlierFiles, NO_EARLIER_FILES, type Verifier } from '../magics/scripts/verifier.ts';
import type { KeptDeclaration } from '../php/notebook/kept.ts';
import { type Ending, Notebook, type RunHooks } from '../php/notebook/notebook.ts';
import { fileOf } from '../php/notebook/piece.ts';
import type { PhpFunction } from '../php/runtime/calls/function.ts';
import { request } from '../php/runtime/request.ts';
import { declarations, type Replacement } from '../php/runtime/symbols/redeclaration.ts';
import { previewHost } from '../php/timeline/preview-host.ts';
import { preview } from '../php/timeline/preview.ts';
import { type Snapshot, takeSnapshot } from '../php/timeline/snapshot.ts';
import { Timeline, type Witness } from '../php/timeline/timeline.ts';
import { encodeUtf8 } from '../php/values/bytes.ts';
import type { Value } from '../php/values/value.ts';
import { toBundle } from '../render/bundle.ts';
import { describeEffect } from '../render/effects.ts';
import { type Block, paragraph, quiet } from '../render/report.ts';
import { formatValue } from '../render/value.ts';
import { CellHost } from './cell-host.ts';
import { CellTimeline } from './cell-timeline.ts';
import { Debugger } from './debug/debugger.ts';
import { describeOutcome, SHUTDOWN_STOPPED } from './failures.ts';
import { hover } from './hover.ts';
import { describeLimit, type Limit } from './limits.ts';
import { withTrace } from './live-trace.ts';
import { withNamespaceHint } from './namespace-hint.ts';
import type { Platform } from './platform.ts';
import { describeReplacements } from './replacements.ts';

function aftermath(
  { outcome, ended }: Pick<Rehearsal, 'outcome' | 'ended'>,
  recording: Recording,
): Omit<Rehearsal, 'effects' | 'notes'> {
  return {
    outcome,
    ended,
    recording,
    undestructed: ended ? recording.undestructed() : new Map<string, string[]>(),
    exitStatus: request.exitStatus,
    killedBy: request.killedBy,
  };
}

function describeEnd(): string {
  const { killedBy, exitStatus } = request;
  if (killedBy === null) return `exit ended the script with status ${exitStatus}.`;
  return `${killedBy} had no handler, so it ended the script on the spot, and no more destructors ran.`;
}

function isOrdinaryEnd(plan: Plan, outcome: PieceOutcome): boolean {
  return 'ending' in plan && plan.ending === 'end' && outcome.kind === 'ok';
}

/** What carrying out a plan adds to the transcript. */
interface Addition extends Pick<Transcript, 'files' | 'shutdownOutput' | 'hasShutDown'> {
  piece: TranscriptEntry | null;
}

function copyOf(transcript: Transcript): Transcript {
  return { ...transcript, pieces: transcript.pieces.slice() };
}

function filmed<Result>(recorder: FilmRecorder | undefined, history: History, action: () => Result): Result {
  return recorder === undefined ? action() : recorder.during(history, action);
}

function ignore(): void {}

/** Hooks that do nothing, but have the code compiled as it was the first time. */
function silenced({ onResult, afterStatement }: RunHooks): RunHooks {
  return { onResult: onResult && ignore, afterStatement: afterStatement && ignore };
}

/** Thrown through every frame of a preview, whose output no channel counts. */
class TooMuchOutput extends Error {}

export class PhpWorkspace implements Workspace {
  readonly cellHost: CellHost;
  readonly notebook: Notebook;
  readonly verifier: Verifier | null;
  readonly cells: CellTimeline;
  readonly timeline: Timeline;
  readonly debugger: Debugger | null;
  transcripts: Transcript[] = [];
  comparisons: Comparison[] = [];
  readonly runs = new ScriptRuns();
  /** By its id, the number of the last run of each cell. */
  private readonly lastRuns = new Map<string, number>();
  history!: History;
  tracing: Tracing | null = null;
  watches: readonly Watch[] = [];
  /** A `return` has ended the cell that is running. */
  hasReturned = false;
  /** What the running cell's magics have left for its end. */
  pending: { actions: (() => void)[]; edit?: { line: number; text: string } } = { actions: [] };
  readonly maxCellBytes: number;
  private readonly replacements: Replacement[] = [];
  private readonly outputLimit: Limit;

  constructor({ host, limits, verifier, debugLine }: Platform) {
    this.cellHost = new CellHost(host);
    this.timeline = new Timeline(this.cellHost.host, (check) => this.save(check));
    this.cells = new CellTimeline(this.timeline, (blocks) => this.show(blocks));
    this.cells.onUndone = (cells): void => this.cellHost.forgetRemarksOf(cells);
    this.notebook = new Notebook(this.timeline.host);
    this.verifier = verifier;
    this.debugger = debugLine === undefined ? null : new Debugger(this, debugLine, host.files);
    this.outputLimit = limits.textBytes;
    this.maxCellBytes = limits.cellBytes.value;
    this.beginRequest([], null, this.markFiles());
    this.timeline.begin();
  }

  get cell(): number {
    return this.cells.running.cell;
  }

  /** A `%%compare` or a `%run` is not on the timeline, so no rewind drops what an earlier run of its cell has left. */
  forgetEarlierScripts(): void {
    const { cell, cellId } = this.cells.running;
    if (cellId === null) return;
    this.runs.forget(cellId);
    const earlier = this.lastRuns.get(cellId);
    if (earlier !== undefined) this.comparisons = this.comparisons.filter((each) => each.cell !== earlier);
    this.lastRuns.set(cellId, cell);
  }

  get debuggerState(): Workspace['debuggerState'] {
    if (this.debugger === null) return 'unavailable';
    return this.debugger.isAttached ? 'attached' : 'detached';
  }

  get requestNumber(): number {
    return this.transcripts.length;
  }

  revisit(witness: Witness): void {
    this.timeline.revisit(witness);
  }

  change(make: () => void): void {
    this.cells.prepareChange();
    this.timeline.change(this.cell, make, () => make);
  }

  show(blocks: Block[], facts?: Facts): void {
    this.cellHost.emit({ kind: 'display', data: toBundle(blocks, facts) });
  }

  /** As in IPython, a magic answers to its bare name where nothing else does. */
  describe(name: string): string | null {
    const describeAs = (text: string): string | null => hover(text, text.length);
    return describeAs(name) ?? describeAs(`%${name}`) ?? describeAs(`%%${name}`);
  }

  afterCell(action: () => void): void {
    this.pending.actions.push(action);
  }

  replaceLine(line: number, text: string): void {
    this.pending.edit = { line, text };
  }

  markFiles(): EarlierFiles {
    return this.verifier?.markFiles() ?? NO_EARLIER_FILES;
  }

  async closingNewFiles<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const open = this.timeline.files.listOpen();
    try {
      return await work();
    } finally {
      this.timeline.files.haveOpen(open);
    }
  }

  note(text: string): void {
    this.show([paragraph(quiet(text))]);
  }

  /** For the end of a cell: only then is it known what is left of the old declarations. */
  noteReplacements(): void {
    if (this.replacements.length > 0) this.note(describeReplacements(this.replacements.splice(0)));
  }

  run(
    code: string,
    line: number,
    { trace, recorder, afterStatement, beforeOutput = () => {} }: RunOptions = {},
  ): PieceOutcome {
    this.cells.prepareChange();
    this.noteRepeat();
    const { outputCount } = this.cellHost;
    const hooks: RunHooks = {
      // Code such as `var_dump($a)` has spoken for itself.
      onResult: (value) =>
        value === null && this.cellHost.outputCount > outputCount ? undefined : this.showResult(value),
      onReturn: () => (this.hasReturned = true),
      afterStatement:
        afterStatement &&
        (({ kind, line, start, end }, { text }) =>
          afterStatement({ kind, line, statementText: text.slice(start, end) })),
    };
    const body = (): Pick<Rehearsal, 'outcome' | 'ended'> => {
      this.cellHost.beforeOutput.add(beforeOutput);
      this.cellHost.onPrinted = (bytes): void => recorder?.printed(bytes);
      try {
        return filmed(recorder, this.history, () => this.carryOutForReal({ code, line }, hooks));
      } finally {
        this.cellHost.onPrinted = null;
        this.cellHost.beforeOutput.delete(beforeOutput);
      }
    };
    const setting = {
      history: this.history,
      cellHost: this.cellHost,
      show: this.show.bind(this),
      file: fileOf(this),
      only: (trace ?? this.tracing)?.only,
      magic: trace ? ('%%trace' as const) : ('%trace' as const),
    };
    const { outcome, ended } = trace || this.tracing ? withTrace(setting, body) : body();
    if (ended) this.note(`${describeEnd()} ${this.reset()}`);
    return outcome;
  }

  preview({ recorder, ...plan }: Plan, look?: () => void): Rehearsal {
    const history = this.history.forPreview();
    const recording = new Recording(history);
    const writeOutput = (bytes: string): void => {
      recorder?.printed(bytes);
      if (recording.output.length + bytes.length <= this.outputLimit.value) return recording.printed(bytes);
      recording.reachedOwnLimit(`a cell may print ${describeLimit(this.outputLimit, 'bytes')}`);
      throw new TooMuchOutput();
    };
    const host = previewHost({ ...request.host, display: undefined, writeOutput });
    return preview(this.notebook, host, history, () => {
      const result = recording.during(() => filmed(recorder, history, () => this.rehearse(plan)));
      const isWhole = result.outcome.kind !== 'interrupt' && recording.limit === null;
      if (isWhole) look?.();
      if (isWhole && isOrdinaryEnd(plan, result.outcome)) this.transcripts.at(-1)!.shutdownOutput = recording.output;
      return {
        ...aftermath(result, recording),
        film: recorder?.film,
        effects: host.effects.map(describeEffect),
        notes: [],
      };
    });
  }

  experiment<Result>(body: (run: (code: string, line: number) => PieceOutcome) => Result): {
    result: Result;
    effects: string[];
  } {
    const host = previewHost({ ...request.host, display: undefined, writeOutput: ignore });
    const scripts = new Map<string, PhpFunction>();
    const run = (code: string, line: number): PieceOutcome => {
      const hooks: RunHooks = { script: scripts.get(code), onCompiled: (script) => scripts.set(code, script) };
      return this.carryOut({ code, line }, this.cell, hooks).outcome;
    };
    const result = preview(this.notebook, host, this.history.forPreview(), () => body(run));
    return { result, effects: host.effects.map(describeEffect) };
  }

  commit({ recorder, ...plan }: Plan): Rehearsal {
    this.cells.prepareChange();
    const recording = new Recording(this.history);
    this.cellHost.onPrinted = (bytes): void => {
      recording.printed(bytes);
      recorder?.printed(bytes);
    };
    try {
      const result = recording.during(() => filmed(recorder, this.history, () => this.carryOutForReal(plan)));
      return {
        ...aftermath(result, recording),
        film: recorder?.film,
        effects: [],
        notes: result.ended ? [this.reset()] : [],
      };
    } finally {
      this.cellHost.onPrinted = null;
    }
  }

  reset(options: Parameters<Workspace['reset']>[0] = {}): string {
    this.cells.prepareChange();
    this.timeline.files.haveOpen([]);
    const start = this.requestStarter(options, this.markFiles());
    const { lost, unreadable } = this.timeline.change(this.cell, start, () => start);
    if (options.forget) return 'A new request has started, with nothing declared.';
    const names = (dropped: KeptDeclaration[]): string => firstOf(dropped.map(({ name }) => readable(name))).join(', ');
    return [
      'A new request has started: variables are gone, functions and classes stay.',
      ...(unreadable.length > 0
        ? [`PHP ${request.profile.version} cannot compile these, so they are dropped: ${names(unreadable)}.`]
        : []),
      ...(lost.length > 0 ? [`These have to be declared again, after what they build on: ${names(lost)}.`] : []),
    ].join(' ');
  }

  private requestStarter(options: Parameters<Notebook['reset']>[0], files: EarlierFiles): Notebook['reset'] {
    return () => {
      const ended = this.history.asEnded();
      const carried = this.notebook.reset(options);
      this.beginRequest(carried.kept, ended, files);
      return carried;
    };
  }

  /** All that a rewind brings back. Only the last transcript is still written to. */
  private save(check: (bytes: number) => void): Snapshot {
    const { history, tracing, watches } = this;
    const heap = takeSnapshot({ also: [history], check });
    const restoreNotebook = this.notebook.save();
    const earlier = this.transcripts.slice(0, -1);
    const last = copyOf(this.transcripts.at(-1)!);
    return {
      bytes: heap.bytes,
      stringBytes: heap.stringBytes,
      restore: () => {
        restoreNotebook();
        heap.restore();
        Object.assign(this, { history, tracing, watches, transcripts: [...earlier, copyOf(last)] });
      },
    };
  }

  /** Without the cells above it, dtor cannot tell what a rewind to before this cell would have to keep. */
  private noteRepeat(): void {
    const { cell, cellId, isRepeated } = this.cells.running;
    const runs = isRepeated ? runsByCell(this.transcripts.at(-1)!).get(cellId!) : undefined;
    if (runs === undefined || runs.has(cell)) return;
    const advice = "Restart the kernel and run all cells for a script's answers, or use dtor's JupyterLab extension.";
    this.note(`Other cells have run since this one, so it runs on top. ${describeRuns([...runs, cell])}. ${advice}`);
  }

  private beginRequest(kept: KeptDeclaration[], previous: EndedRequest | null, files: EarlierFiles): void {
    request.observer = this.history = new History(previous);
    this.watches = [];
    this.transcripts.push({
      version: request.profile.version,
      kept,
      directives: this.notebook.directives,
      files,
      pieces: [],
      shutdownOutput: null,
      hasShutDown: false,
    });
  }

  private showResult(value: Value): void {
    this.cellHost.emit({ kind: 'result', data: { 'text/plain': formatValue(value) } });
  }

  private carryOut(plan: Plan, cell: number, hooks?: RunHooks): Pick<Rehearsal, 'outcome' | 'ended'> {
    const written = { code: '', ...plan };
    const end = (ending: Ending): PieceOutcome =>
      describeOutcome(this.notebook.end(ending, { cell, line: plan.line }), written);
    if ('ending' in plan) return { outcome: end(plan.ending), ended: true };
    const piece = { cell, line: plan.line, code: plan.code };
    const ending = describeOutcome(this.notebook.run({ ...piece, code: encodeUtf8(plan.code) }, hooks), written);
    const outcome = withNamespaceHint(ending, this.notebook.namespace, piece, this.transcripts);
    if (outcome.kind !== 'exit') return { outcome, ended: false };
    const shutdown = end('exit');
    return { outcome: shutdown.kind === 'ok' ? outcome : shutdown, ended: true };
  }

  private rehearse(plan: Plan): Pick<Rehearsal, 'outcome' | 'ended'> {
    try {
      return this.carryOut(plan, this.cell);
    } catch (error) {
      if (!(error instanceof TooMuchOutput)) throw error;
      return { outcome: { kind: 'ok' }, ended: false };
    }
  }

  private carryOutForReal(plan: Plan, hooks: RunHooks = {}): Pick<Rehearsal, 'outcome' | 'ended'> {
    const { cell, cellId } = this.cells.running;
    const { pieces, files } = this.transcripts.at(-1)!;
    // Cells that a rewind has undone may have written files since the request started.
    const filesAtStart = pieces.length === 0 ? this.markFiles() : files;
    const make = (): Pick<Rehearsal, 'outcome' | 'ended'> & { addition: Addition } => {
      let ran = false;
      this.cellHost.printed = '';
      const carryOut = (): Pick<Rehearsal, 'outcome' | 'ended'> =>
        this.carryOut(plan, cell, { ...hooks, onCompiled: () => (ran = true) });
      const result = this.debugger?.during('code' in plan ? plan.code : '', carryOut) ?? carryOut();
      if (result.ended && result.outcome.kind === 'interrupt') result.outcome = SHUTDOWN_STOPPED;
      const { printed } = this.cellHost;
      const addition = {
        piece: 'code' in plan ? { ...plan, cell, cellId, outcome: result.outcome.kind, ran, printed } : null,
        files: filesAtStart,
        shutdownOutput: isOrdinaryEnd(plan, result.outcome) ? printed : null,
        hasShutDown: result.ended,
      };
      this.replacements.push(...this.writeDown(addition));
      return { ...result, addition };
    };
    const { outcome, ended } = this.timeline.change(cell, make, ({ addition }) =>
      this.repeater(plan, cell, silenced(hooks), addition),
    );
    return { outcome, ended };
  }

  /** A method of its own, so that what the timeline keeps holds on to none of the first run's hooks. */
  private repeater(plan: Plan, cell: number, hooks: RunHooks, addition: Addition): () => void {
    return () => {
      this.carryOut(plan, cell, hooks);
      this.writeDown(addition);
    };
  }

  private writeDown({ piece, ...fields }: Addition): Replacement[] {
    const transcript = Object.assign(this.transcripts.at(-1)!, fields);
    if (piece !== null) transcript.pieces.push(piece);
    this.history.settle();
    this.history.noteGlobals();
    return declarations().replacements.splice(0);
  }
}
