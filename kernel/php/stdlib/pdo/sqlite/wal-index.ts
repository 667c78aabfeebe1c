// The index of a write-ahead log, with its locks. SQLite shares it through a mapped file; here it is plain memory,
// which the connections of one request share.
import { BUSY, OK, type Pointer } from './api.ts';
import { sqlite } from './library.ts';

/** Each lock is one bit. */
interface Held {
  shared: number;
  exclusive: number;
}

export class WalIndex {
  private readonly regions: Pointer[] = [];
  private regionBytes = 0;
  private readonly users = new Map<object, Held>();

  get isIdle(): boolean {
    return this.users.size > 0 && [...this.users.values()].every(({ shared, exclusive }) => (shared | exclusive) === 0);
  }

  region(user: object, number: number, bytes: number, creates: boolean): Pointer {
    this.heldBy(user);
    this.regionBytes = bytes;
    while (creates && this.regions.length <= number) {
      const region = sqlite().allocate(bytes);
      sqlite().bytes(region, bytes).fill(0);
      this.regions.push(region);
    }
    return this.regions[number] ?? 0;
  }

  lock(user: object, locks: number, kind: keyof Held): number {
    const own = this.heldBy(user);
    for (const other of this.users.values()) {
      if (other !== own && (other.exclusive | (kind === 'exclusive' ? other.shared : 0)) & locks) return BUSY;
    }
    own[kind] |= locks;
    return OK;
  }

  unlock(user: object, locks: number): void {
    const own = this.heldBy(user);
    own.shared &= ~locks;
    own.exclusive &= ~locks;
  }

  /** SQLite builds a blank index anew from the log, and drops the pages that it has cached. */
  erase(): void {
    for (const region of this.regions) sqlite().bytes(region, this.regionBytes).fill(0);
  }

  leave(user: object): void {
    this.users.delete(user);
    if (this.users.size === 0) for (const region of this.regions.splice(0)) sqlite().c.free(region);
  }

  private heldBy(user: object): Held {
    if (!this.users.has(user)) this.users.set(user, { shared: 0, exclusive: 0 });
    return this.users.get(user)!;
  }
}
