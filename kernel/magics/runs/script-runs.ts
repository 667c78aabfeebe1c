// The `%run`s that a session can still be asked about. They change no variable, so they are not on the timeline.
import type { RunningCell } from '../workspace.ts';
import type { ScriptRun } from './script-run.ts';

/** Each has a log of all that it read. */
const MOST_KEPT = 8;

export class ScriptRuns {
  /** Oldest first. */
  private kept: { run: ScriptRun; cellId: string | null }[] = [];

  add(run: ScriptRun, { cellId }: RunningCell): void {
    this.kept = [...this.kept, { run, cellId }].slice(-MOST_KEPT);
    this.keepHeapOf(run);
  }

  /** For a cell that is run again, perhaps with other code. */
  forget(cellId: string): void {
    this.kept = this.kept.filter((each) => each.cellId !== cellId);
  }

  /** The nearest above the cell, or the last if the client does not say what is above. */
  nearest({ cellId, idsAbove }: RunningCell): ScriptRun | undefined {
    const places = idsAbove && [...idsAbove, cellId];
    const run = (
      places === undefined ? this.kept : places.flatMap((place) => this.kept.filter((each) => each.cellId === place))
    ).at(-1)?.run;
    if (run !== undefined) this.keepHeapOf(run);
    return run;
  }

  private keepHeapOf(wanted: ScriptRun): void {
    for (const { run } of this.kept) if (run !== wanted) run.shrink();
  }
}
