// The memory that PHP takes from the system: chunks of 2 MB, cut into runs of pages, and huge blocks. Their sum is
// `memory_get_usage(true)`, and is what `memory_limit` limits.
//
// A value has no address here. So giving back a run gives back the latest one of that length, which can leave gaps in
// other places than PHP's.

export const PAGE = 4096;
export const CHUNK = 2 ** 21;
const PAGES_IN_CHUNK = CHUNK / PAGE;
/** A chunk's first page is its header. */
const USABLE_PAGES = PAGES_IN_CHUNK - 1;
/** Anything larger is a huge block. */
export const LARGEST_RUN = USABLE_PAGES * PAGE;
/** A chunk that comes and goes this often is kept. */
const RESTLESS = 4;

interface Gap {
  start: number;
  length: number;
}

class Chunk {
  /** By ascending start. */
  private readonly gaps: Gap[] = [{ start: 1, length: USABLE_PAGES }];
  freePages = USABLE_PAGES;

  /** Takes from the shortest gap that is long enough. Returns the first page, or −1. */
  take(length: number): number {
    if (length > this.freePages) return -1;
    let best: Gap | null = null;
    for (const gap of this.gaps) if (gap.length >= length && (best === null || gap.length < best.length)) best = gap;
    if (best === null) return -1;
    if (best.length === length) this.gaps.splice(this.gaps.indexOf(best), 1);
    this.freePages -= length;
    best.length -= length;
    best.start += length;
    return best.start - length;
  }

  give(start: number, length: number): void {
    const { gaps } = this;
    let at = 0;
    while (at < gaps.length && gaps[at].start < start) at++;
    if (at > 0 && gaps[at - 1].start + gaps[at - 1].length === start) gaps[--at].length += length;
    else gaps.splice(at, 0, { start, length });
    if (gaps.at(at + 1)?.start === start + length) gaps[at].length += gaps.splice(at + 1, 1)[0].length;
    this.freePages += length;
  }
}

export class Pages {
  size = CHUNK;
  peak = CHUNK;
  limit = Infinity;
  /** Null where one has been given back. */
  private readonly chunks: (Chunk | null)[] = [new Chunk()];
  private chunkCount = 1;
  /** No chunk before this one has a free page. */
  private firstOpen = 0;
  /** Empty chunks that are kept for later. */
  private cached = 0;
  private lastDrop = { chunkCount: 0, repeats: 0 };
  /** By length, the runs in use: each is its chunk's index times the pages in a chunk, plus its first page. */
  private readonly runs = new Map<number, number[]>();

  /** False if that would pass the limit. */
  takeRun(length: number): boolean {
    const { chunks } = this;
    while (this.firstOpen < chunks.length && !chunks[this.firstOpen]?.freePages) this.firstOpen++;
    for (let index = this.firstOpen; index < chunks.length; index++) if (this.takeFrom(index, length)) return true;
    if (this.cached > 0) this.cached--;
    else if (!this.grow(CHUNK)) return false;
    const index = this.chunkCount++ < chunks.length ? chunks.indexOf(null) : chunks.length;
    chunks[index] = new Chunk();
    this.firstOpen = Math.min(this.firstOpen, index);
    return this.takeFrom(index, length);
  }

  giveRun(length: number): void {
    const run = this.runs.get(length)?.pop();
    if (run === undefined) return;
    const index = Math.floor(run / PAGES_IN_CHUNK);
    const chunk = this.chunks[index]!;
    chunk.give(run % PAGES_IN_CHUNK, length);
    this.firstOpen = Math.min(this.firstOpen, index);
    if (chunk.freePages === USABLE_PAGES && index > 0) this.drop(index);
  }

  /** False if that would pass the limit. */
  grow(bytes: number): boolean {
    if (this.size + bytes > this.limit) return false;
    this.size += bytes;
    this.peak = Math.max(this.peak, this.size);
    return true;
  }

  /** Gives up the empty chunks if that brings the size down to `limit`, and says whether it is that low. */
  shrinkTo(limit: number): boolean {
    if (this.size - this.cached * CHUNK > limit) return false;
    for (; this.size > limit; this.cached--) this.size -= CHUNK;
    return true;
  }

  private takeFrom(index: number, length: number): boolean {
    const start = this.chunks[index]?.take(length) ?? -1;
    if (start < 0) return false;
    const run = index * PAGES_IN_CHUNK + start;
    if (this.runs.get(length)?.push(run) === undefined) this.runs.set(length, [run]);
    return true;
  }

  /** zend_mm_delete_chunk */
  private drop(index: number): void {
    this.chunks[index] = null;
    const chunkCount = --this.chunkCount;
    const repeats = chunkCount === this.lastDrop.chunkCount ? this.lastDrop.repeats + 1 : 0;
    if (chunkCount + this.cached === 1 || repeats > RESTLESS) {
      this.cached++;
      return;
    }
    this.size -= CHUNK;
    if (this.cached === 0) this.lastDrop = { chunkCount, repeats };
  }
}
