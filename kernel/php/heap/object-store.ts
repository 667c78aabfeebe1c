import type { PhpObject } from '../values/object.ts';
import { type BlockVisitor, memory } from './allocator.ts';

/** Zend's list of objects starts with room for so many, and doubles. */
const FIRST_CAPACITY = 1024;
const POINTER_SIZE = 8;

/** All objects by their handle, which is the `#3` of var_dump(). The handle freed last is the one used next. */
export class ObjectStore {
  readonly byHandle: (PhpObject | null)[] = [null];
  private readonly freeHandles: number[] = [];
  /**
   * Turned off for the last step of shutdown, so that its walk by handle also reaches objects that destructors make.
   */
  reusesHandles = true;
  private capacity = FIRST_CAPACITY;

  add(object: PhpObject): void {
    const handle = this.reusesHandles && this.freeHandles.length > 0 ? this.freeHandles.pop()! : this.nextHandle();
    object.handle = handle;
    this.byHandle[handle] = object;
  }

  /** Takes a handle for something that Zend makes an object of and dtor does not, such as a `foreach` iterator. */
  reserve(): number {
    if (this.reusesHandles && this.freeHandles.length > 0) return this.freeHandles.pop()!;
    const handle = this.nextHandle();
    this.byHandle.push(null);
    return handle;
  }

  recycle(handle: number): void {
    if (handle !== 0) this.freeHandles.push(handle);
  }

  /** The live objects, by ascending handle. */
  all(): PhpObject[] {
    return this.byHandle.filter((object) => object !== null);
  }

  visitBlocks(visit: BlockVisitor): void {
    visit(this.capacity * POINTER_SIZE);
  }

  private nextHandle(): number {
    if (this.byHandle.length === this.capacity) {
      memory.reallocate(this.capacity * POINTER_SIZE, 2 * this.capacity * POINTER_SIZE);
      this.capacity *= 2;
    }
    return this.byHandle.length;
  }
}
