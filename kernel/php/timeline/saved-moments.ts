// Which moments have a snapshot: when one is worth taking, and which goes when there are too many.
import { OwnLimit } from '../heap/own-limits.ts';
import { request } from '../runtime/request.ts';
import { stopwatch } from './logging-host.ts';
import { hasSnapshot, type Moment, routeTo } from './moment.ts';
import { type Snapshot, VALUE_BYTES } from './snapshot.ts';

const MOST_SNAPSHOTS = 16;
const MAX_SNAPSHOT_BYTES = 2 ** 30;
/** When the program runs short of memory, the snapshots may still keep this much alive. */
const BYTES_UNDER_PRESSURE = 32 * 2 ** 20;
/** A replay that is shorter than this is not noticed. */
const NOTICEABLE_SECONDS = 0.025;
/** A low estimate, which saves starting a snapshot that would only be given up. */
const SECONDS_PER_OBJECT = 2e-7;
/** The cost of a replay that is impossible. */
const IRREPLACEABLE_SECONDS = 1e6;

/** Saves the request, and all else that a rewind brings back. `check` may throw. */
export type Save = (check: (bytes: number) => void) => Snapshot;

class GivenUp extends Error {}

function weightOf({ snapshot }: Moment): number {
  return snapshot!.bytes + snapshot!.stringBytes;
}

function secondsToRebuild(moment: Moment): number {
  const { start, changes } = routeTo(moment, (each) => each !== moment && hasSnapshot(each));
  if (start === moment || !hasSnapshot(start)) return IRREPLACEABLE_SECONDS;
  return changes.reduce((sum, { seconds }) => sum + seconds, 0);
}

function highest(moments: Moment[], score: (moment: Moment) => number): Moment {
  const scores = moments.map(score);
  return moments[scores.indexOf(Math.max(...scores))];
}

export class SavedMoments {
  private bytes = 0;
  /** Those that the engine has only left for a look. They keep their snapshots, whatever happens. */
  readonly spared = new Set<Moment>();
  private readonly save: Save;
  /** The start of the session is not among them: it keeps its snapshot for good. */
  private readonly moments = new Set<Moment>();

  constructor(save: Save) {
    this.save = save;
  }

  /**
   * `present` is where the engine is. It gets no snapshot if that would be too large, or take more than `mostSeconds`.
   */
  take(present: Moment, mostSeconds = Infinity): void {
    const { fixedRoom } = request.host;
    const mostBytes = fixedRoom ?? MAX_SNAPSHOT_BYTES;
    if (hasSnapshot(present) || request.objects.byHandle.length * VALUE_BYTES > mostBytes) return;
    const elapsed = stopwatch();
    try {
      present.snapshot = this.save((bytes) => {
        if (bytes > mostBytes || elapsed() > mostSeconds) throw new GivenUp();
      });
    } catch (error) {
      if (!(error instanceof GivenUp || error instanceof OwnLimit)) throw error;
      // Each try waits for twice the work of the last, so those that fail cost little in all.
      present.snapshotSeconds = 2 * elapsed();
      return;
    }
    present.snapshotSeconds = elapsed();
    present.unsavedSeconds = 0;
    this.moments.add(present);
    this.bytes += present.snapshot.bytes;
    this.thin(present);
    // Such a host never notices what the snapshots keep alive.
    if (fixedRoom !== undefined) this.shed(fixedRoom);
  }

  /** Takes a snapshot if a replay of `seconds` would cost `times` as much. */
  takeIfWorthIt(present: Moment, seconds: number, times: number): void {
    const expected = Math.max(present.snapshotSeconds, request.objects.byHandle.length * SECONDS_PER_OBJECT);
    if (seconds > Math.max(NOTICEABLE_SECONDS, times * expected)) this.take(present, seconds / times);
  }

  keepOnly(wanted: Set<Moment>): void {
    for (const moment of this.moments) if (!wanted.has(moment)) this.drop(moment);
  }

  /** A snapshot keeps alive what the program has since let go of. Returns whether any was dropped. */
  shed(mostBytes = BYTES_UNDER_PRESSURE): boolean {
    const { size } = this.moments;
    for (;;) {
      const candidates = this.droppable();
      if (candidates.reduce((sum, moment) => sum + weightOf(moment), 0) <= mostBytes) break;
      this.drop(highest(candidates, weightOf));
    }
    return this.moments.size < size;
  }

  /** What goes first is quick to replay and far from the present, so the snapshots lie closer together near it. */
  private thin(present: Moment): void {
    while (this.moments.size > MOST_SNAPSHOTS || this.bytes > MAX_SNAPSHOT_BYTES) {
      const candidates = this.droppable().filter((moment) => moment !== present);
      if (candidates.length === 0) return;
      const distanceOf = ({ depth }: Moment): number => 1 + Math.abs(present.depth - depth);
      this.drop(highest(candidates, (moment) => -secondsToRebuild(moment) / distanceOf(moment)));
    }
  }

  private droppable(): Moment[] {
    return [...this.moments].filter((moment) => !this.spared.has(moment));
  }

  private drop(moment: Moment): void {
    this.bytes -= moment.snapshot!.bytes;
    moment.snapshot = null;
    this.moments.delete(moment);
    this.spared.delete(moment);
  }
}
