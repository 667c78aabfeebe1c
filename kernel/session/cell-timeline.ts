// The runs of cells that made the present state, and where among them the next cell belongs.
import { whyNotReplayed } from '../magics/reruns.ts';
import type { CellRun, Cells, RerunMode, RunningCell } from '../magics/workspace.ts';
import { UsageError } from '../magics/magic.ts';
import type { Moment } from '../php/timeline/moment.ts';
import type { Timeline } from '../php/timeline/timeline.ts';
import type { Block } from '../render/report.ts';
import type { CellPlace, TimelineReport } from './protocol.ts';
import { describeDetour, describeLostFiles, describeRewind } from './rewind-notes.ts';

/** How many rewinds `%undo` can take back. */
const MOST_UNDONE = 20;

interface Run extends CellRun {
  end: Moment;
  written: string[];
}

/** The cell that is running. */
interface Visit extends RunningCell {
  /** How many runs come before it. */
  place: number;
  hasChanged: boolean;
  /** It is on the timeline already, and runs on top of that. */
  isRepeated: boolean;
}

/** The length of the longest start of the runs whose cells are all above, in that order. */
function countAbove(runs: Run[], above: string[]): number {
  let next = 0;
  const first = runs.findIndex(({ cellId }) => cellId === null || (next = above.indexOf(cellId, next) + 1) === 0);
  return first < 0 ? runs.length : first;
}

export class CellTimeline implements Cells {
  mode: RerunMode = 'rewind';
  /** Told of the cells that a rewind has undone. */
  onUndone: (cells: number[]) => void = () => {};
  private readonly timeline: Timeline;
  private readonly show: (blocks: Block[]) => void;
  private runs: Run[] = [];
  /** The timelines from before the last rewinds, the latest last. */
  private readonly earlier: Run[][] = [];
  private visit: Visit = { cell: 0, cellId: null, source: '', place: 0, hasChanged: false, isRepeated: false };

  constructor(timeline: Timeline, show: (blocks: Block[]) => void) {
    this.timeline = timeline;
    this.show = show;
  }

  get running(): RunningCell & { isRepeated: boolean } {
    return this.visit;
  }

  get above(): CellRun[] {
    return this.runs.slice(0, this.visit.place);
  }

  get countBelow(): number {
    return this.runs.length - this.visit.place;
  }

  /**
   * Takes the engine to where the cell belongs. Nothing is undone until the cell changes something, so one that only
   * looks, or is interrupted on the way, loses nothing. Throws a ReplayInterrupted or an OwnLimit.
   */
  enter(cell: number, source: string, { cellId, above }: Partial<CellPlace>, mayOnlyLook: boolean): void {
    const { runs } = this;
    const isPlaced = cellId !== undefined && this.mode === 'rewind';
    const ownRun = isPlaced ? runs.findLastIndex((run) => run.cellId === cellId) : -1;
    let place = runs.length;
    if (isPlaced && above !== undefined) place = countAbove(runs, above);
    else if (ownRun >= 0 && ownRun === runs.length - 1) place = ownRun;
    const isRepeated = ownRun >= 0 && ownRun < place;
    this.visit = { cell, cellId: cellId ?? null, idsAbove: above, source, place, hasChanged: false, isRepeated };
    // Its last run is of code that is no longer on screen, even if it only looks now.
    const replacesRun = ownRun >= place;
    if (mayOnlyLook && !replacesRun && place < runs.length && this.timeline.isAt(this.momentAfter(runs.length))) {
      this.timeline.keepWayBack();
    }
    this.visit.place = this.goBackTo(place);
    if (replacesRun) this.rewind();
  }

  /** Call it before each change that the running cell makes. */
  prepareChange(): void {
    if (this.visit.hasChanged) return;
    this.visit.hasChanged = true;
    this.rewind();
    const lost = this.timeline.files.haveOpen(this.timeline.now.openFiles);
    if (lost.length > 0) this.show(describeLostFiles(lost));
  }

  leave(): Pick<TimelineReport, 'onlyLooked' | 'hadEffects'> {
    const { cell, cellId, source, hasChanged } = this.visit;
    const { written, hasReadInput } = this.timeline.takeEffects();
    if (hasChanged) {
      this.runs.push({ cell, cellId, source, written, end: this.timeline.latest });
      this.timeline.settle();
    }
    return { onlyLooked: !hasChanged, hadEffects: written.length > 0 || hasReadInput };
  }

  report(): Pick<TimelineReport, 'mode' | 'timeline' | 'counts'> {
    const named = this.runs.filter(({ cellId }) => cellId !== null);
    return { mode: this.mode, timeline: named.map(({ cellId }) => cellId!), counts: named.map(({ cell }) => cell) };
  }

  /** For questions between cells, which are about the whole timeline. */
  goToEnd(): void {
    for (let place = this.runs.length; !this.timeline.goTo(this.momentAfter(place));) place--;
  }

  /** The timeline that it leaves goes to the back of the row, so nothing is lost here either. */
  undo(): boolean {
    if (this.visit.hasChanged) throw new UsageError('it has to come before any PHP code in its cell');
    const runs = this.earlier.at(-1);
    if (runs === undefined) return false;
    const end = runs.at(-1)?.end ?? this.timeline.start;
    if (!this.timeline.goTo(end)) {
      const reason = whyNotReplayed(this.timeline.obstacleTo(end));
      this.earlier.pop();
      throw new UsageError(`dtor cannot bring that timeline back, as ${reason}`);
    }
    this.earlier.pop();
    this.earlier.unshift(this.runs);
    this.runs = runs;
    this.visit.place = runs.length;
    return true;
  }

  private momentAfter(count: number): Moment {
    return count === 0 ? this.timeline.start : this.runs[count - 1].end;
  }

  /** Returns how many runs it has kept: fewer than `wanted` if there is no way to that state. */
  private goBackTo(wanted: number): number {
    let place = wanted;
    while (!this.timeline.goTo(this.momentAfter(place))) place--;
    if (place < wanted) {
      const obstacle = this.timeline.obstacleTo(this.momentAfter(wanted));
      this.show(describeDetour(this.runs.slice(place, wanted), obstacle));
    }
    return place;
  }

  private rewind(): void {
    const { place, cellId } = this.visit;
    const undone = this.runs.slice(place);
    if (undone.length === 0) return;
    if (this.earlier.push(this.runs) > MOST_UNDONE) this.earlier.shift();
    this.runs = this.runs.slice(0, place);
    this.timeline.keepOnly([this.runs, ...this.earlier].flatMap((runs) => runs.at(-1)?.end ?? []));
    this.onUndone(undone.map(({ cell }) => cell));
    const others = undone.filter((run) => cellId === null || run.cellId !== cellId);
    if (others.length > 0) this.show(describeRewind(others, new Set(undone.flatMap(({ written }) => written))));
  }
}
