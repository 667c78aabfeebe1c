// An interrupt unwinds the frames, which runs destructors. This makes sure that those cannot keep the cell running.
import { raise, Unwind } from '../errors/exceptions.ts';
import { request } from '../request.ts';
import type { Frame } from './frame.ts';

/** For so long after the interrupt, destructors run undisturbed. */
const GRACE_SECONDS = 1;
/** Destructors can make objects faster than they are stopped. After so many stops, no more of them start. */
const MOST_STOPS = 1000;

export class Stopping {
  private readonly graceEndsAt = request.host.now() + GRACE_SECONDS;
  /** The frames that were running at the interrupt. Any frame above them belongs to a destructor. */
  private readonly interruptedFrames = new Set<Frame>();
  private cleanupAtLastPoll: Frame | null = null;
  private stops = 0;

  constructor() {
    for (let frame: Frame | null = request.frame; frame !== null; frame = frame.previous) {
      this.interruptedFrames.add(frame);
    }
  }

  get skipsDestructors(): boolean {
    return this.stops >= MOST_STOPS;
  }

  get graceLeft(): number {
    return Math.max(this.graceEndsAt - request.host.now(), 0);
  }

  /** Once the grace period is over, stops a destructor that was already running at the last poll. Short ones finish. */
  poll(): void {
    if (this.graceLeft > 0) return;
    const cleanup = this.outermostCleanup();
    if (cleanup === this.cleanupAtLastPoll && request.exception === null) this.stop();
    this.cleanupAtLastPoll = cleanup;
  }

  stop(): void {
    this.stops++;
    raise(new Unwind('interrupt'));
  }

  private outermostCleanup(): Frame {
    let { frame } = request;
    while (frame.previous !== null && !this.interruptedFrames.has(frame.previous)) frame = frame.previous;
    return frame;
  }
}
