// The table that numbers values in serialized text. A call made from a Serializable's methods shares its caller's.
import { guarded, throwIfPending } from '../../../runtime/errors/exceptions.ts';
import { requestState } from '../../../runtime/request.ts';
import type { Visitor } from '../../../values/children.ts';

export interface ReferenceTable {
  visit(visit: Visitor): void;
  /** Lets go of all that it holds. An exception may be pending. */
  close(): void;
}

class OpenTables {
  readonly tables: ReferenceTable[] = [];
  /** How many magic methods or autoloaders are running. Their calls get tables of their own. */
  locks = 0;

  visit(visit: Visitor): void {
    for (const table of this.tables) table.visit(visit);
  }
}

const openTables = requestState(() => new OpenTables());

/** Runs PHP code that must not share a table with the call in progress. */
export function isolated<T>(body: () => T): T {
  const state = openTables();
  state.locks++;
  try {
    return body();
  } finally {
    state.locks--;
  }
}

export function withTable<Table extends ReferenceTable, T>(
  kind: new () => Table,
  body: (table: Table, isShared: boolean) => T,
): T {
  const { tables, locks } = openTables();
  const shared = locks === 0 ? tables.findLast((table) => table instanceof kind) : undefined;
  if (shared !== undefined) return body(shared as Table, true);
  const table = new kind();
  tables.push(table);
  try {
    const result = guarded(() => body(table, false));
    isolated(() => table.close());
    throwIfPending();
    return result as T;
  } finally {
    tables.splice(tables.indexOf(table), 1);
  }
}
