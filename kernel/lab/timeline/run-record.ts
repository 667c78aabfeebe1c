// What the kernel has run, and how each cell on screen stands to that. It knows nothing of JupyterLab.
import type { HistoryReport, RunReport } from '../../jupyter/history.ts';

export interface CellText {
  id: string;
  code: string;
}

export interface Run extends RunReport {
  code: string;
  /** The count of the run whose state it started from, or 0. Unknown if another page ran it. */
  after?: number;
}

const STALE = ['edited', 'undone', 'below-change'] as const;

/** An `old-answer` is that of a cell that only looked, at a state that is gone. No other cell needs it to run again. */
export type Standing = 'current' | 'not-run' | 'old-answer' | (typeof STALE)[number];

export function isStale(standing: Standing | undefined): boolean {
  return STALE.some((each) => each === standing);
}

/** These magics need no heap. And running stale cells first would leave `%undo` the wrong rewind to undo. */
export function isAboutKernel(code: string): boolean {
  return code
    .trim()
    .split('\n')
    .every((line) => /^\s*(%(undo|rerun|cells|help|lsmagic)\b|%%?\w+\?\s*$|$)/.test(line));
}

export class RunRecord {
  /** False in `%rerun append`, and until the kernel has reported. */
  rewinds = false;
  private timeline: { cellId: string; count: number }[] = [];
  private readonly byCount = new Map<number, Run>();
  private readonly lastByCell = new Map<string, Run>();

  learn({ mode, timeline, counts }: Omit<HistoryReport, 'runs'>, runs: Run[]): void {
    this.rewinds = mode === 'rewind';
    this.timeline = timeline.map((cellId, index) => ({ cellId, count: counts[index] }));
    for (const run of runs) {
      if (this.byCount.has(run.count)) continue;
      this.byCount.set(run.count, run);
      if (run.count > (this.lastByCell.get(run.cellId)?.count ?? 0)) this.lastByCell.set(run.cellId, run);
    }
  }

  hadEffects(id: string): boolean {
    return this.lastByCell.get(id)?.hadEffects ?? false;
  }

  /** Splitting and merging give new ids to code that has run. Such a cell counts as edited, and not as new. */
  followCode(before: CellText[], after: CellText[]): void {
    const [oldIds, newCode] = [new Set(before.map(({ id }) => id)), new Map(after.map(({ id, code }) => [id, code]))];
    const changed = before.filter(({ id, code }) => newCode.get(id) !== code && code.trim() !== '');
    for (const { id, code } of after) {
      if (oldIds.has(id) || this.lastByCell.has(id) || code.trim() === '') continue;
      const origins = changed
        .filter((old) => old.code.includes(code) || code.includes(old.code))
        .flatMap((old) => this.lastByCell.get(old.id) ?? []);
      if (origins.length === 0) continue;
      const onlyLooked = origins.every((run) => run.onlyLooked);
      const hadEffects = origins.some((run) => run.hadEffects);
      this.lastByCell.set(id, { count: origins[0].count, cellId: id, code: '', onlyLooked, hadEffects });
    }
  }

  /** Takes the code cells from the top, and gives the standing of each. */
  judge(cells: CellText[]): Map<string, Standing> {
    return this.rewinds ? this.compare(cells).standings : new Map();
  }

  /**
   * What to send as `above`, and the run that the cell will start from. A cell that was emptied, or now only looks,
   * may still have its old code on the timeline. It is left out, so that the kernel rewinds past it.
   */
  placeBelow(cells: CellText[]): { above: string[]; after: number } {
    const { matched } = this.compare(cells);
    const outdated = new Set(this.timeline.slice(matched).map(({ cellId }) => cellId));
    for (const { cellId } of this.timeline.slice(0, matched)) outdated.delete(cellId);
    const above = cells.map(({ id }) => id).filter((id) => !this.rewinds || !outdated.has(id));
    return { above, after: this.timeline[matched - 1]?.count ?? 0 };
  }

  /** `matched` is the length of the start of the timeline that the screen still shows. */
  private compare(cells: CellText[]): { standings: Map<string, Standing>; matched: number } {
    const standings = new Map<string, Standing>();
    const onTimeline = new Set(this.timeline.map(({ count }) => count));
    let [matched, hasParted] = [0, false];
    for (const { id, code } of cells) {
      const [next, last] = [this.timeline.at(matched), this.lastByCell.get(id)];
      if (!hasParted && next?.cellId === id && this.byCount.get(next.count)?.code === code) {
        matched++;
        standings.set(id, 'current');
      } else if (last === undefined) {
        standings.set(id, 'not-run');
      } else if (!last.onlyLooked) {
        hasParted = true;
        standings.set(id, last.code !== code ? 'edited' : onTimeline.has(last.count) ? 'below-change' : 'undone');
      } else if (isAboutKernel(code)) {
        standings.set(id, 'current');
      } else {
        const state = this.timeline[matched - 1]?.count ?? 0;
        const isOld = hasParted || (last.after === undefined ? state > last.count : state !== last.after);
        standings.set(id, last.code !== code ? 'edited' : isOld ? 'old-answer' : 'current');
      }
    }
    return { standings, matched };
  }
}
