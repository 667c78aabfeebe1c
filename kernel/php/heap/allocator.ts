// Counts the bytes that PHP's allocator would have handed out (zend_alloc.c). Nothing is stored: whoever makes, grows
// or frees what Zend has a block for says so here, with the size that Zend asks for. heap/blocks.ts lists the same
// blocks from the values, and the audit checks that the two agree.
import { CHUNK, LARGEST_RUN, PAGE, Pages } from './pages.ts';

/** A small block takes a place in the first bin that is large enough. A bin grows by a run of so many pages. */
const BIN_SIZES = [
  8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 640, 768, 896, 1024, 1280,
  1536, 1792, 2048, 2560, 3072,
];
const BIN_PAGES = [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 5, 3, 1, 1, 5, 3, 2, 2, 5, 3, 7, 4, 5, 3];
const LARGEST_SMALL = 3072;
/** Zend keeps a list of the huge blocks, and each link of it is a small block. */
const HUGE_LINK = 24;
const BIN_BY_WORDS = Uint8Array.from({ length: LARGEST_SMALL / 8 + 1 }, (_, words) =>
  BIN_SIZES.findIndex((size) => size >= words * 8),
);

/** Is told the size of a block, and how many there are of it. */
export type BlockVisitor = (size: number, count?: number) => void;

function roundUp(size: number, unit: number): number {
  return Math.ceil(size / unit) * unit;
}

function placesInRun(bin: number): number {
  return Math.floor((BIN_PAGES[bin] * PAGE) / BIN_SIZES[bin]);
}

/** What a block of this size adds to `memory_get_usage()`. */
export function allocatedSize(size: number): number {
  if (size <= LARGEST_SMALL) return BIN_SIZES[BIN_BY_WORDS[(size + 7) >> 3]];
  return roundUp(size, PAGE) + (size > LARGEST_RUN ? HUGE_LINK : 0);
}

/** runtime/memory-limit.ts supplies this, so that values need import nothing of the runtime. */
let exhausted: (size: number) => Error;

export function useForExhaustion(makeError: typeof exhausted): void {
  exhausted = makeError;
}

/** What a block's size is once it has been resized. It is not moved to fill the next smaller bin exactly. */
export function sizeAfterResize(oldSize: number, size: number): number {
  const isShrinking = size < oldSize && oldSize <= LARGEST_SMALL;
  return isShrinking && size >= BIN_SIZES[BIN_BY_WORDS[(oldSize + 7) >> 3] - 1] ? oldSize : size;
}

export class Allocator {
  usage = 0;
  peak = 0;
  /** The part of `usage` that belongs to no value and is never freed, such as compiled code. */
  kept = 0;
  /** Some of that is a guess at the size of compiled code. */
  hasEstimatedCode = false;
  /** The strings that the interpolation in progress would have made of numbers. */
  ropeBytes = 0;
  pages = new Pages();
  /** How many arrays have been made, and the serial number of one whose birth the observer wants to hear of. */
  arrays = 0;
  awaitedArray = 0;
  /** How many strings have been made. */
  strings = 0;
  /** An element of a list: a bare value, or before PHP 8.2 a whole bucket. */
  readonly packedElementSize: number;
  private keptPages = 0;
  /** By bin, the places that are free. */
  private readonly vacant = BIN_SIZES.map(() => 0);

  constructor(packedElementSize: number) {
    this.packedElementSize = packedElementSize;
  }

  /** At the limit, this and all else that takes memory throw a fatal error. */
  allocate(size: number): void {
    if (size > LARGEST_SMALL) {
      this.allocateLarge(size);
    } else {
      const bin = BIN_BY_WORDS[(size + 7) >> 3];
      if (this.vacant[bin] === 0) this.refill(bin);
      this.vacant[bin]--;
      this.usage += BIN_SIZES[bin];
    }
    if (this.usage > this.peak) this.peak = this.usage;
  }

  free(size: number): void {
    if (size > LARGEST_SMALL) {
      this.freeLarge(size);
    } else {
      const bin = BIN_BY_WORDS[(size + 7) >> 3];
      this.vacant[bin]++;
      this.usage -= BIN_SIZES[bin];
    }
  }

  /** The old and the new block never count towards the peak together. A size of 0 is no block. */
  reallocate(oldSize: number, size: number): void {
    if (oldSize === 0 || size === 0) {
      if (oldSize !== 0) this.free(oldSize);
      if (size !== 0) this.allocate(size);
    } else if (allocatedSize(oldSize) !== allocatedSize(size)) {
      this.move(oldSize, size);
    }
  }

  /** For blocks that PHP frees again at once, which count only towards the peak. */
  touch(bytes: number): void {
    if (this.usage + bytes > this.peak) this.peak = this.usage + bytes;
  }

  keep(bytes: number): void {
    this.kept += bytes;
    this.usage += bytes;
    for (; this.keptPages * PAGE < this.kept; this.keptPages++) this.takeRun(1);
    this.peak = Math.max(this.peak, this.usage);
  }

  /** Gives back the runs that small blocks have left empty, and returns their size (zend_mm_gc). */
  trim(): number {
    let pages = 0;
    for (let bin = 0; bin < BIN_SIZES.length; bin++) {
      for (; this.vacant[bin] >= placesInRun(bin); this.vacant[bin] -= placesInRun(bin)) {
        this.pages.giveRun(BIN_PAGES[bin]);
        pages += BIN_PAGES[bin];
      }
    }
    return pages * PAGE;
  }

  withoutLimit<Result>(body: () => Result): Result {
    const { limit } = this.pages;
    this.pages.limit = Infinity;
    try {
      return body();
    } finally {
      this.pages.limit = limit;
    }
  }

  resetPeak(): void {
    this.peak = this.usage;
    this.pages.peak = this.pages.size;
  }

  /** Forgets all blocks, and counts those that `listBlocks` lists instead. */
  startOver(listBlocks: (visit: BlockVisitor) => void): void {
    const { kept, pages } = this;
    this.pages = new Pages();
    this.usage = this.kept = this.keptPages = 0;
    this.vacant.fill(0);
    this.keep(kept);
    listBlocks(allocateBlocks);
    Object.assign(this.pages, { limit: pages.limit, peak: Math.max(pages.peak, this.pages.peak) });
  }

  private move(oldSize: number, size: number): void {
    const { peak } = this;
    // A run can grow into the pages after it, and a huge block up to the next multiple of 2 MB.
    const staysPut = oldSize > LARGEST_SMALL && roundUp(size, CHUNK) <= roundUp(oldSize, CHUNK);
    if (staysPut) this.free(oldSize);
    this.allocate(size);
    if (!staysPut) this.free(oldSize);
    this.peak = Math.max(peak, this.usage);
  }

  private refill(bin: number): void {
    this.takeRun(BIN_PAGES[bin]);
    this.vacant[bin] += placesInRun(bin);
  }

  private takeRun(length: number): void {
    if (this === NOWHERE || this.pages.takeRun(length)) return;
    if (this.trim() === 0 || !this.pages.takeRun(length)) throw exhausted(length * PAGE);
  }

  private allocateLarge(size: number): void {
    const bytes = roundUp(size, PAGE);
    if (size <= LARGEST_RUN) this.takeRun(bytes / PAGE);
    else this.takeHuge(size, bytes);
    this.usage += bytes;
  }

  private takeHuge(size: number, bytes: number): void {
    const fits = this === NOWHERE || this.pages.grow(bytes) || (this.trim() > 0 && this.pages.grow(bytes));
    if (!fits) throw exhausted(size);
    this.allocate(HUGE_LINK);
  }

  private freeLarge(size: number): void {
    const bytes = roundUp(size, PAGE);
    this.usage -= bytes;
    if (size <= LARGEST_RUN) return this.pages.giveRun(bytes / PAGE);
    this.pages.size -= bytes;
    this.free(HUGE_LINK);
  }
}

/** Counts for nothing, and takes no pages. */
const NOWHERE: Allocator = new Allocator(16);

/** The running request's. */
export let memory = NOWHERE;

export function useAllocator(allocator: Allocator): void {
  memory = allocator;
}

/** For values that are dtor's own. What is made inside must be freed inside, or else just be dropped. */
export function uncounted<Result>(body: () => Result): Result {
  const outer = memory;
  memory = NOWHERE;
  try {
    return body();
  } finally {
    memory = outer;
  }
}

export function allocateBlocks(size: number, count = 1): void {
  for (let left = size === 0 ? 0 : count; left > 0; left--) memory.allocate(size);
}

export function freeBlocks(size: number, count = 1): void {
  for (let left = size === 0 ? 0 : count; left > 0; left--) memory.free(size);
}

/** One block whose size changes, for the state of a built-in class. */
export class Block {
  size = 0;

  resize(size: number): void {
    memory.reallocate(this.size, size);
    this.size = size;
  }
}
