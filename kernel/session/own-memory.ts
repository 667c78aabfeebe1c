// What dtor spends on looking does not count against the program's memory_limit.
import type { Recording } from '../inspect/recording.ts';
import { bytesOfWatches } from '../inspect/watch.ts';
import { NO_ROOM } from '../php/heap/own-limits.ts';
import type { Host } from '../php/runtime/host.ts';

export class OwnMemory {
  private looking: { recording: Recording; snapshotBytes: number } | null = null;

  discountedFrom(host: Host): Host {
    return { ...host, exceedsMemory: (limit, moreBytes) => this.exceeds(host, limit, moreBytes) };
  }

  during<Result>(recording: Recording, snapshotBytes: number, action: () => Result): Result {
    this.looking = { recording, snapshotBytes };
    try {
      return recording.during(action);
    } finally {
      this.looking = null;
    }
  }

  private exceeds(host: Host, limit: number, moreBytes: number): boolean {
    if (this.looking === null) return host.exceedsMemory(limit + bytesOfWatches(), moreBytes);
    const { recording, snapshotBytes } = this.looking;
    if (!host.exceedsMemory(Infinity, moreBytes)) {
      return host.exceedsMemory(limit + bytesOfWatches() + snapshotBytes + recording.bytes, moreBytes);
    }
    recording.reachedOwnLimit(NO_ROOM);
    return true;
  }
}
