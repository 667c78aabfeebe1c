// What `foreach` and `getIterator()` go through a statement's rows with. It is always one row ahead.
import { scoped } from '../../heap/pool.ts';
import { release } from '../../heap/release.ts';
import type { ObjectIterator } from '../../runtime/classes/class.ts';
import { guarded, phpError } from '../../runtime/errors/exceptions.ts';
import { request } from '../../runtime/request.ts';
import type { Visitor } from '../../values/children.ts';
import type { PhpObject } from '../../values/object.ts';
import { retain, type Value } from '../../values/value.ts';
import { fetchRow } from './fetching.ts';
import { statementOf } from './statement.ts';

export class StatementIterator implements ObjectIterator {
  /** It is taken before the first row's object gets its own. */
  readonly handle: number;
  private readonly owner: PhpObject;
  private readonly refusesRewind: boolean;
  private row: Value | undefined = undefined;
  private position = 0;

  /** An exception from the first row stays pending, so that the caller still gets the iterator to close. */
  constructor(owner: PhpObject, refusesRewind: boolean) {
    statementOf(owner);
    this.handle = request.objects.reserve();
    this.owner = retain(owner);
    this.refusesRewind = refusesRewind;
    guarded(() => this.fetch());
  }

  rewind(): void {
    if (this.refusesRewind && this.position > 0) throw phpError('Error', 'Iterator does not support rewinding');
  }

  valid(): boolean {
    return this.row !== undefined;
  }

  current(): Value {
    return this.row ?? null;
  }

  key(): Value {
    return this.valid() ? this.position : null;
  }

  next(): void {
    const { row } = this;
    this.row = undefined;
    release(row);
    this.position++;
    this.fetch();
  }

  visit(visit: Visitor): void {
    visit(this.owner, 'internal', 'iterated statement');
    visit(this.row, 'internal', 'current row');
  }

  private fetch(): void {
    scoped(() => (this.row = retain(fetchRow(this.owner, statementOf(this.owner).plan))));
  }
}
