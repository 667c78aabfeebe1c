import { release } from '../../heap/release.ts';
import type { Visitor } from '../../values/children.ts';
import { PhpObject } from '../../values/object.ts';
import type { Slot } from '../../values/value.ts';
import { type Pending, releasePending } from '../errors/exceptions.ts';
import { EngineTemporary } from './code.ts';

/** What a running `finally` block interrupted: a jump, a `return` or an exception. */
export class FinallyState extends EngineTemporary {
  /** The instruction to go on at, or −1 to throw on. */
  readonly next: number;
  /** The value being returned. Owned, like the exception. */
  value: Slot;
  exception: Pending | null;

  constructor(next: number, value: Slot, exception: Pending | null) {
    super();
    this.next = next;
    this.value = value;
    this.exception = exception;
  }

  visit(visit: Visitor, owner: string): void {
    visit(this.value, 'temporary', 'value being returned', owner);
    if (this.exception instanceof PhpObject) visit(this.exception, 'temporary', 'exception waiting for finally', owner);
  }

  discard(): void {
    const { value, exception } = this;
    this.value = this.exception = null;
    release(value);
    releasePending(exception);
  }
}
