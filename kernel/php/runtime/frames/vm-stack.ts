// The memory that Zend's stack of calls would take. It grows by pages of 256 KB, so only deep recursion shows. To keep
// calls cheap, frames are measured only when the driver takes over and when the program asks.
import { type BlockVisitor, memory } from '../../heap/allocator.ts';
import { ZVAL_SIZE } from '../../heap/blocks.ts';
import type { Frame } from './frame.ts';
import type { UserFrame } from './user-frame.ts';

const PAGE_SIZE = 2 ** 18;
const PAGE_HEADER = 32;
const FRAME_HEADER = 80;

/** As Zend's zend_execute_data, with its variables and temporaries. */
export function frameSize(frame: Frame): number {
  const { code, extras } = frame as Partial<UserFrame>;
  if (code === undefined) return frame.fn === null ? 0 : FRAME_HEADER;
  return FRAME_HEADER + ZVAL_SIZE * (code.variableNames.length + code.zendTemporaries + (extras?.args.length ?? 0));
}

/** A generator's frame has a block of its own. */
function isOnStack(frame: Frame): boolean {
  return frame.fn !== null && !(frame as Partial<UserFrame>).extras?.generator;
}

export class VmStack {
  /** The frame that called the first of the last page. Once that runs again, the page is free. */
  boundary: Frame | null = null;
  /** The first frame of each page. The page that a script starts with is not listed. */
  private readonly firstFrames: Frame[] = [];

  get bytes(): number {
    return this.firstFrames.length * PAGE_SIZE;
  }

  update(top: Frame): void {
    const { firstFrames } = this;
    const firsts = new Set(firstFrames.length > 2 ? firstFrames.slice(-2) : firstFrames);
    const frames: Frame[] = [];
    let pages = 0;
    for (let frame: Frame | null = top; frame !== null && pages === 0; frame = frame.previous) {
      if (isOnStack(frame)) frames.push(frame);
      if (firsts.has(frame)) pages = firstFrames.lastIndexOf(frame) + 1;
    }
    this.dropTo(pages);
    let used = PAGE_HEADER;
    for (let index = frames.length - 1; index >= 0; index--) {
      const size = frameSize(frames[index]);
      if (used > PAGE_HEADER && used + size > PAGE_SIZE) {
        memory.allocate(PAGE_SIZE);
        firstFrames.push(frames[index]);
        this.boundary = frames[index].previous;
        used = PAGE_HEADER;
      }
      used += size;
    }
  }

  dropLastPage(): void {
    this.dropTo(this.firstFrames.length - 1);
  }

  dropTo(pages: number): void {
    const { firstFrames } = this;
    for (; firstFrames.length > pages; firstFrames.pop()) memory.free(PAGE_SIZE);
    this.boundary = firstFrames.at(-1)?.previous ?? null;
  }

  visitBlocks(visit: BlockVisitor): void {
    visit(PAGE_SIZE, this.firstFrames.length);
  }
}
