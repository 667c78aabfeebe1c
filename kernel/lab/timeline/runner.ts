// Runs the cells of one notebook, each after the stale cells above it.
import type { CodeCell } from '@jupyterlab/cells';
import type { NotebookPanel } from '@jupyterlab/notebook';
import type { KernelMessage } from '@jupyterlab/services';
import { cellsAbove, codeCells, findCell, isBlank, isInScript, mayFail, readCell, type ScriptCell } from './cells.ts';
import { type KernelListener, KernelWatcher } from './kernel-watcher.ts';
import { mark } from './marks.ts';
import { confirmEffects, tellOfCellsNotRun, tellOfEdit, tellOfFailure } from './messages.ts';
import { isAboutKernel, isStale, type Standing } from './run-record.ts';

type Reply = KernelMessage.IExecuteReplyMsg | undefined;

/** What a kernel answers for the cells that waited behind a failure. JupyterLab reads no more of it than this. */
const ABORTED = { content: { status: 'aborted' }, metadata: {} } as unknown as Reply;

/** A cell that has just run is stale again if the kernel then had to rewind further than it was asked to. */
const MOST_RUNS = 2;

function hasFailed(cell: ScriptCell, reply: Reply): boolean {
  return reply !== undefined && reply.content.status !== 'ok' && !mayFail(cell);
}

/** Cells wait here and not in the kernel, since which are stale is known only once the one before has run. */
export class Runner implements KernelListener {
  private readonly panel: NotebookPanel;
  private readonly execute: typeof CodeCell.execute;
  private readonly watcher: KernelWatcher;
  private queue: Promise<unknown> = Promise.resolve();
  /** Shared by the cells that wait together, as in Run All. A failure stops them all. */
  private row = { isStopped: false };
  private runningId: string | null = null;
  private cellsLastSeen: ScriptCell[] = [];
  private isRefreshDue = false;
  /** Cells that the user has been told have not run. Once is enough. */
  private readonly mentioned = new Set<string>();

  /** `execute` is JupyterLab's own way to run a cell. */
  constructor(panel: NotebookPanel, execute: typeof CodeCell.execute) {
    this.panel = panel;
    this.execute = execute;
    this.watcher = new KernelWatcher(panel.sessionContext, this);
    this.watcher.meetKernel();
    panel.content.modelContentChanged.connect(() => this.refreshSoon());
    panel.disposed.connect(() => {
      this.stopRow();
      this.watcher.dispose();
    });
  }

  get isForDtor(): boolean {
    return this.watcher.kernel !== null;
  }

  run(widget: CodeCell, metadata?: object): Promise<Reply> {
    const [cell, row] = [readCell(widget), this.row];
    if (isBlank(cell)) return this.execute(widget, this.panel.sessionContext, metadata);
    widget.model.executionState = 'running';
    return this.enqueue(async () => {
      try {
        return await this.takeTurn(cell, row, metadata);
      } catch (error) {
        // Deleting a running cell cancels it, which is no failure of the row.
        if (this.find(cell) !== undefined && row === this.row) this.stopRow();
        throw error;
      } finally {
        this.showState([cell], 'idle');
      }
    });
  }

  kernelWasLost(): void {
    this.stopRow();
    this.queue = Promise.resolve();
    this.mentioned.clear();
    this.refreshSoon();
  }

  recordIsBehind(): void {
    void this.enqueue(() => this.watcher.catchUp());
  }

  private enqueue<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(task);
    const refresh = (): void => this.refreshSoon();
    this.queue = result.then(refresh, refresh);
    return result;
  }

  private stopRow(): void {
    this.row.isStopped = true;
    this.row = { isStopped: false };
  }

  private async takeTurn(asked: ScriptCell, row: Runner['row'], metadata?: object): Promise<Reply> {
    if (row.isStopped || this.find(asked) === undefined) return ABORTED;
    await this.watcher.catchUp();
    const isReady = isAboutKernel(asked.code) || (await this.runStaleCellsAbove(asked, row, metadata));
    const cell = this.find(asked);
    if (row.isStopped || cell === undefined) return ABORTED;
    // Code that is half typed must not run.
    if (isReady && cell.code !== asked.code) tellOfEdit();
    const reply = isReady && cell.code === asked.code ? await this.send(cell, metadata) : ABORTED;
    if (reply === ABORTED || hasFailed(cell, reply)) this.stopRow();
    if (reply !== ABORTED && !isAboutKernel(cell.code)) this.mentionCellsNotRun(cell);
    return reply;
  }

  /** Looks again after each: a cell that used only to look may now run code, and so undo those below it. */
  private async runStaleCellsAbove(asked: ScriptCell, row: Runner['row'], metadata?: object): Promise<boolean> {
    const approved = new Set<string>();
    const runs = new Map<string, number>();
    const waiting: ScriptCell[] = [];
    try {
      while (!row.isStopped) {
        const stale = this.above(asked, isStale).filter(({ id }) => (runs.get(id) ?? 0) < MOST_RUNS);
        if (stale.length === 0) return true;
        const risky = stale.filter(
          (cell) => this.watcher.record.hadEffects(cell.id) && !isBlank(cell) && !approved.has(cell.id),
        );
        if (risky.length > 0) {
          if (!(await confirmEffects(risky))) return false;
          for (const { id } of risky) approved.add(id);
          continue;
        }
        const [first] = stale;
        runs.set(first.id, (runs.get(first.id) ?? 0) + 1);
        this.showState(stale, 'running');
        waiting.push(...stale);
        if (hasFailed(first, await this.send(first, metadata))) {
          tellOfFailure(first, () => void this.panel.content.scrollToCell(first.widget));
          return false;
        }
      }
      return false;
    } finally {
      this.showState(waiting, 'idle');
    }
  }

  private async send(cell: ScriptCell, metadata?: object): Promise<Reply> {
    const { above, after } = this.watcher.record.placeBelow(cellsAbove(this.panel.content, cell.id));
    this.runningId = cell.id;
    this.refreshSoon();
    try {
      const reply = await this.execute(cell.widget, this.panel.sessionContext, { ...metadata, dtor: { above } });
      if (reply !== undefined) this.watcher.learnFromReply(reply, { cellId: cell.id, code: cell.code, after });
      return reply;
    } finally {
      this.runningId = null;
    }
  }

  /** A cell that has never run is not run unasked: nobody knows yet what it does. */
  private mentionCellsNotRun(cell: ScriptCell): void {
    const skipped = this.above(cell, (standing) => standing === 'not-run').filter(
      (each) => !isBlank(each) && !isAboutKernel(each.code),
    );
    if (skipped.every(({ id }) => this.mentioned.has(id))) return;
    for (const { id } of skipped) this.mentioned.add(id);
    tellOfCellsNotRun(skipped.length, () => {
      const cells = [...skipped, cell].flatMap((each) => this.find(each) ?? []);
      if (this.isForDtor) void Promise.allSettled(cells.map(({ widget }) => this.run(widget)));
    });
  }

  private above({ id }: ScriptCell, matches: (standing: Standing | undefined) => boolean): ScriptCell[] {
    const cells = this.panel.isDisposed ? [] : cellsAbove(this.panel.content, id);
    const standings = this.watcher.record.judge(cells);
    return cells.filter((cell) => matches(standings.get(cell.id)));
  }

  private find({ id }: ScriptCell): ScriptCell | undefined {
    return this.panel.isDisposed ? undefined : findCell(this.panel.content, id);
  }

  private showState(cells: ScriptCell[], state: 'running' | 'idle'): void {
    if (this.panel.isDisposed) return;
    const ids = new Set(cells.map(({ id }) => id));
    for (const { id, widget } of codeCells(this.panel.content)) {
      if (ids.has(id) && widget.model.executionState !== state) widget.model.executionState = state;
    }
  }

  /** One action, such as a split, makes several changes. They are looked at together. */
  private refreshSoon(): void {
    if (this.isRefreshDue) return;
    this.isRefreshDue = true;
    queueMicrotask(() => {
      this.isRefreshDue = false;
      if (!this.panel.isDisposed) this.refresh();
    });
  }

  private refresh(): void {
    const { record } = this.watcher;
    const cells = this.isForDtor ? codeCells(this.panel.content) : [];
    if (!this.isForDtor) for (const cell of this.cellsLastSeen) mark(cell, undefined);
    record.followCode(this.cellsLastSeen, cells);
    this.cellsLastSeen = cells;
    const standings = record.judge(cells.filter(isInScript));
    for (const cell of cells) mark(cell, cell.id === this.runningId ? undefined : standings.get(cell.id));
  }
}
