// The limits that dtor has and PHP does not. A report must never present one as a fact about the program.
import { request } from '../runtime/request.ts';

export const NO_ROOM = 'dtor has no memory left for its own records (on the desktop, DTOR_MAX_HEAP_MB gives it more)';

/** Ends a magic's work, and leaves the program as it is. The message is a clause that names the limit. */
export class OwnLimit extends Error {}

/** Thrown through every frame to stop dtor's own work, such as a replay or a magic's. No PHP code can catch it. */
export class Interruption extends Error {}

/** For a loop that makes a small record on each turn. */
export function isOutOfRoomAt(turn: number): boolean {
  return (turn & 0x3fff) === 0x3fff && request.host.exceedsMemory(0);
}

export function checkRoomAt(turn: number): void {
  if (isOutOfRoomAt(turn)) throw new OwnLimit(NO_ROOM);
}

/** Call it with the message of an error that PHP itself would not raise. It returns the message. */
export function atOwnLimit(message: string): string {
  request.observer?.reachedOwnLimit?.(message);
  return message;
}

/**
 * For each turn of a loop over the whole heap: it may throw an OwnLimit or an Interruption. While PHP code is running,
 * an interrupt is left for that code to take.
 */
export function paceSearchAt(turn: number): void {
  if ((turn & 0x3fff) !== 0x3fff) return;
  checkRoomAt(turn);
  if (request.frame === request.rootFrame && request.host.takeInterrupt()) throw new Interruption();
}
