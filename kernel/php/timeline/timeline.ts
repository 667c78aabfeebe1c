// Takes the engine to any state that it has been in, by restoring a snapshot and replaying the changes since.
import { OwnLimit } from '../heap/own-limits.ts';
import type { Host } from '../runtime/host.ts';
import { Diverged } from './host-log.ts';
import { LastingFiles } from './lasting-files.ts';
import { LoggingHost, MAX_LOG_BYTES, ReplayInterrupted, stopwatch } from './logging-host.ts';
import { hasSnapshot, Moment, routeTo } from './moment.ts';
import { type Save, SavedMoments } from './saved-moments.ts';

const MAX_BYTES_OF_ALL_LOGS = 2 * MAX_LOG_BYTES;
/** So snapshots add at most a quarter to the time that cells take. */
const WORK_PER_SNAPSHOT = 4;
const NO_WAY_BACK = 'the heap is too large for dtor to keep a copy to come back to';

/** Watches the past as it is run again. */
export interface Witness {
  /** Asked of the state that the engine is in: whether something has happened by now that it wants to see. */
  hasMissedStart(): boolean;
  hasSeenEnough(): boolean;
  watch(replay: () => void, cell: number): void;
  /** These changes could not be run again. The engine is now past them. */
  missed(changes: Moment[]): void;
}

export class Timeline {
  /** The engine has to use this one. */
  readonly host: Host;
  readonly start = new Moment(null, 0);
  readonly files: LastingFiles;
  /** What the last change led to. */
  latest = this.start;
  /** Where the engine is. Null after a replay that was cut short. */
  private present: Moment | null = this.start;
  private readonly logger: LoggingHost;
  private readonly save: Save;
  private readonly saved: SavedMoments;
  /** Those that have a log, oldest first, each with its size. */
  private readonly logged = new Map<Moment, number>();
  private logBytes = 0;
  /** Something has happened since the last `settle` that no replay can get past. */
  private needsSnapshot = false;

  constructor(host: Host, save: Save) {
    this.save = save;
    this.saved = new SavedMoments(save);
    this.files = new LastingFiles(host.files);
    this.logger = new LoggingHost({
      ...host,
      files: this.files.files,
      // Snapshots give way when the program needs their room.
      exceedsMemory: (more) => host.exceedsMemory(more) && (!this.saved.shed() || host.exceedsMemory(more)),
    });
    this.host = this.logger.host;
  }

  get now(): Moment {
    return this.present!;
  }

  /** Call it once, when the first request has started. */
  begin(): void {
    this.start.snapshot = this.save(() => {});
  }

  /** What has been done to the world outside since the last call. */
  takeEffects(): { written: string[]; hasReadInput: boolean } {
    const effects = { written: [...this.files.written], hasReadInput: this.logger.hasReadInput };
    this.files.written = new Set();
    this.logger.hasReadInput = false;
    return effects;
  }

  /**
   * Makes a change. `toRepeat` is given its result, and returns a function that makes the same change and shows
   * nothing.
   */
  change<Result>(cell: number, make: () => Result, toRepeat: (result: Result) => () => void): Result {
    const moment = new Moment(this.now, cell);
    this.saved.spared.clear();
    try {
      const result = this.logger.record(moment, make);
      moment.again = toRepeat(result);
      return result;
    } finally {
      this.present = this.latest = moment;
      moment.openFiles = this.files.listOpen();
      moment.unsavedSeconds += moment.seconds;
      this.keepLog(moment);
    }
  }

  /** Runs `body` in the middle of a change, as no part of it. */
  aside(body: () => void): void {
    this.logger.aside(body);
  }

  /** For the end of a cell that has made changes. */
  settle(): void {
    const { present, needsSnapshot } = this;
    if (present === null) return;
    this.needsSnapshot = false;
    if (needsSnapshot) this.saved.take(present);
    else this.saved.takeIfWorthIt(present, present.unsavedSeconds, WORK_PER_SNAPSHOT);
  }

  /** The change that stands in the way of going there, if any. */
  obstacleTo(target: Moment): Moment | null {
    const { start } = this.route(target);
    return start === this.present || hasSnapshot(start) ? null : start;
  }

  /**
   * Returns false if there is an `obstacleTo` it, which may only come to light on the way.
   * Throws a ReplayInterrupted or an OwnLimit. Either way, the engine has to go somewhere before it is used.
   */
  goTo(target: Moment): boolean {
    if (target === this.present) return true;
    if (this.obstacleTo(target) !== null) return false;
    if (this.present !== null && !this.canComeBack()) this.saved.take(this.present);
    const { start, changes } = this.route(target);
    if (start !== this.present) {
      // Taking a snapshot can cost another its place.
      if (!hasSnapshot(start)) return false;
      this.restore(start);
    }
    const elapsed = stopwatch();
    if (!changes.every((moment) => this.replay(moment))) return false;
    // A cell that has been run again is likely to be run once more.
    this.saved.takeIfWorthIt(target, elapsed(), 1);
    this.heedInterrupt();
    return true;
  }

  /** Call it before the engine leaves the present only for a look. Throws an OwnLimit if it could not come back. */
  keepWayBack(): void {
    const { present } = this;
    if (present === null) return;
    this.saved.take(present);
    if (!this.canComeBack()) throw new OwnLimit(NO_WAY_BACK);
    this.saved.spared.add(routeTo(present, hasSnapshot).start);
  }

  /** Runs the past again for a witness, from as late as it allows, and comes back. Throws as `goTo` does. */
  revisit(witness: Witness): void {
    const home = this.now;
    const spared = new Set(this.saved.spared);
    this.keepWayBack();
    try {
      this.replayFor(witness, home.lineage);
      // A witness may have left marks on the objects that it watched.
      this.present = null;
      if (!this.goTo(home)) throw new OwnLimit(NO_WAY_BACK);
    } catch (error) {
      this.present = null;
      if (hasSnapshot(home)) this.restore(home);
      throw error;
    } finally {
      for (const moment of this.saved.spared) if (!spared.has(moment)) this.saved.spared.delete(moment);
    }
  }

  /** Lets go of what is kept for any moment that does not lead to one of these. */
  keepOnly(ends: Moment[]): void {
    const wanted = new Set<Moment>();
    for (const end of ends) {
      for (let at: Moment | null = end; at !== null && !wanted.has(at); at = at.previous) wanted.add(at);
    }
    this.saved.keepOnly(wanted);
    for (const moment of this.logged.keys()) if (!wanted.has(moment)) this.dropLog(moment);
  }

  isAt(moment: Moment): boolean {
    return this.present === moment;
  }

  private route(target: Moment): ReturnType<typeof routeTo> {
    return routeTo(target, (moment) => moment === this.present || hasSnapshot(moment));
  }

  private canComeBack(): boolean {
    return hasSnapshot(routeTo(this.now, hasSnapshot).start);
  }

  private heedInterrupt(): void {
    if (this.host.takeInterrupt()) throw new ReplayInterrupted();
  }

  private restore(moment: Moment): void {
    moment.snapshot!.restore();
    this.present = moment;
  }

  /** Returns whether it ran as it did the first time. */
  private replay(moment: Moment): boolean {
    this.present = null;
    try {
      this.logger.replay(moment.log!, moment.again);
    } catch (error) {
      if (!(error instanceof Diverged)) throw error;
      moment.spoil('diverged');
      return false;
    }
    this.present = moment;
    return true;
  }

  private replayFor(witness: Witness, moments: Moment[]): void {
    let at = moments.findLastIndex((moment) => {
      if (!hasSnapshot(moment)) return false;
      this.heedInterrupt();
      this.restore(moment);
      return moment === this.start || !witness.hasMissedStart();
    });
    while (++at < moments.length && !witness.hasSeenEnough()) {
      const moment = moments[at];
      if (moment.log !== null) witness.watch(() => this.replay(moment), moment.cell);
      if (this.present === moment) continue;
      const next = moments.findIndex((each, index) => index >= at && hasSnapshot(each));
      if (next < 0) throw new OwnLimit(NO_WAY_BACK);
      this.restore(moments[next]);
      witness.missed(moments.slice(at, next + 1));
      at = next;
    }
  }

  private keepLog(moment: Moment): void {
    if (moment.log === null) return void (this.needsSnapshot = true);
    this.logged.set(moment, moment.log.bytes);
    this.logBytes += moment.log.bytes;
    while (this.logBytes > MAX_BYTES_OF_ALL_LOGS) {
      // Dropping a short log would cost as much as dropping a long one, and make no room.
      const average = this.logBytes / this.logged.size;
      const [oldest] = [...this.logged].find(([, bytes]) => bytes >= average)!;
      oldest.spoil('oldLog');
      this.dropLog(oldest);
      this.needsSnapshot = true;
    }
  }

  private dropLog(moment: Moment): void {
    this.logBytes -= this.logged.get(moment)!;
    this.logged.delete(moment);
  }
}
