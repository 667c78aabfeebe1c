import type { PhpObject } from '../values/object.ts';

/** All objects by their handle, which is the `#3` of var_dump(). The handle freed last is the one used next. */
export class ObjectStore {
  readonly byHandle: (PhpObject | null)[] = [null];
  private readonly freeHandles: number[] = [];
  /**
   * Turned off for the last step of shutdown, so that its walk by handle also reaches objects that destructors make.
   */
  reusesHandles = true;

  add(object: PhpObject): void {
    const handle = this.reusesHandles && this.freeHandles.length > 0 ? this.freeHandles.pop()! : this.byHandle.length;
    object.handle = handle;
    this.byHandle[handle] = object;
  }

  /** Takes a handle for something that Zend makes an object of and dtor does not, such as a `foreach` iterator. */
  reserve(): number {
    if (this.reusesHandles && this.freeHandles.length > 0) return this.freeHandles.pop()!;
    return this.byHandle.push(null) - 1;
  }

  recycle(handle: number): void {
    if (handle !== 0) this.freeHandles.push(handle);
  }

  /** The live objects, by ascending handle. */
  all(): PhpObject[] {
    return this.byHandle.filter((object) => object !== null);
  }
}
