// A state that the engine has been in, as the change that led to it from the one before.
import type { OpenFile } from '../runtime/file-system.ts';
import { Take } from './logging-host.ts';
import type { Snapshot } from './snapshot.ts';

export class Moment extends Take {
  /** Null at the start of the session. Moments form a tree, since what a rewind undid can be brought back. */
  readonly previous: Moment | null;
  readonly depth: number;
  /** The number of the cell that made the change. */
  readonly cell: number;
  /** Makes the change again, and shows nothing. */
  again = (): void => {};
  openFiles: OpenFile[] = [];
  snapshot: Snapshot | null = null;
  /** What the changes have cost since a snapshot was last taken or tried, and what the next is expected to cost. */
  unsavedSeconds: number;
  snapshotSeconds: number;

  constructor(previous: Moment | null, cell: number) {
    super();
    this.previous = previous;
    this.depth = previous === null ? 0 : previous.depth + 1;
    this.cell = cell;
    this.unsavedSeconds = previous?.unsavedSeconds ?? 0;
    this.snapshotSeconds = previous?.snapshotSeconds ?? 0;
  }

  /** From the start of the session to this one. */
  get lineage(): Moment[] {
    const moments: Moment[] = [this];
    for (let moment = this.previous; moment !== null; moment = moment.previous) moments.push(moment);
    return moments.reverse();
  }
}

/**
 * Goes back to the nearest moment that `isAtHand`, or that cannot be replayed.
 * `changes` lead from there to the target, oldest first.
 */
export function routeTo(target: Moment, isAtHand: (moment: Moment) => boolean): { start: Moment; changes: Moment[] } {
  const changes: Moment[] = [];
  let start = target;
  for (; !isAtHand(start) && start.log !== null && start.previous !== null; start = start.previous) changes.push(start);
  return { start, changes: changes.reverse() };
}

export function hasSnapshot({ snapshot }: Moment): boolean {
  return snapshot !== null;
}
