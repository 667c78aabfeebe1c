import type { PhpObject } from '../values/object.ts';

/** Objects by handle. The handle freed last is the one used next. */
export class ObjectStore {
  readonly byHandle: (PhpObject | null)[] = [null];
  private readonly freeHandles: number[] = [];
  /** Off for the last sweep of shutdown, so that it meets the objects that destructors create. */
  reusesHandles = true;

  add(object: PhpObject): void {
    const handle = this.reusesHandles && this.freeHandles.length > 0 ? this.freeHandles.pop()! : this.byHandle.length;
    object.handle = handle;
    this.byHandle[handle] = object;
  }

  /** Takes a handle for something of the engine's that is an object in Zend, such as a `foreach` iterator. */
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
