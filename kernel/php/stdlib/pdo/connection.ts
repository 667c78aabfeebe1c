// An open database (pdo_dbh_t), the PDO object that holds it, and when it closes.
import { release } from '../../heap/release.ts';
import { type Callable, visitCallable } from '../../runtime/calls/callable.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { guarded } from '../../runtime/errors/exceptions.ts';
import { poll } from '../../runtime/interrupts.ts';
import { throwIfInterrupted } from '../../runtime/natives/long-work.ts';
import { request, requestState } from '../../runtime/request.ts';
import { onShutdown } from '../../runtime/shutdown.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import type { Ref } from '../../values/value.ts';
import { CASE, ERRMODE, FETCH, NO_ERROR, NULLS } from './constants.ts';
import { type Fallible, noteError, pdoException, uninitialized } from './errors.ts';
import { type Api, OK, OPEN_URI, type Pointer, UTF8 } from './sqlite/api.ts';
import { callback, sqlite } from './sqlite/library.ts';
import { openFiles } from './sqlite/open-files.ts';
import { installFileSystem } from './sqlite/vfs.ts';
import type { Statement } from './statement.ts';

const INSTRUCTIONS_PER_POLL = 5000;
const DEFAULT_TIMEOUT_SECONDS = 60;
/** SQLITE_DBCONFIG_DQS_DML and _DDL: the builds that PHP uses take "text" for a string. */
const DOUBLE_QUOTED_STRINGS = [1013, 1014];
/** The usual page size; and no page goes to the file before its commit, so that a snapshot has all of a transaction. */
const SETTINGS = 'PRAGMA page_size = 4096; PRAGMA cache_spill = OFF';

/** A function, an aggregate or a collation that is written in PHP. */
export interface Routine {
  kind: 'function' | 'aggregate' | 'collation';
  name: string;
  argumentCount: number;
  /** Owned. An aggregate has its step and then its end. */
  callables: Callable[];
}

/** All of a connection's PHP callbacks. */
export class Routines {
  /** By the number that SQLite knows each by. One that has been replaced stays, as in PHP. */
  readonly byNumber = new Map<number, Routine>();
  authorizer: Callable | null = null;

  /** For a connection that stays open. */
  withdrawFrom(db: Pointer): void {
    const { c } = sqlite();
    c.sqlite3_set_authorizer(db, 0, 0);
    for (const { kind, name, argumentCount } of this.byNumber.values()) {
      sqlite().withText(name, (text) =>
        kind === 'collation'
          ? c.sqlite3_create_collation(db, text, UTF8, 0, 0)
          : c.sqlite3_create_function(db, text, argumentCount, UTF8, 0, 0, 0, 0),
      );
    }
  }

  /** In PHP's order of release. */
  visit(visit: Visitor): void {
    if (this.authorizer !== null) visitCallable(this.authorizer, visit, 'authorizer');
    const newestFirst = [...this.byNumber.values()].toReversed();
    const collations = newestFirst.filter(({ kind }) => kind === 'collation');
    for (const { kind, name, callables } of [
      ...newestFirst.filter(({ kind }) => kind !== 'collation'),
      ...collations,
    ]) {
      for (const callable of callables) visitCallable(callable, visit, `SQL ${kind} ${name}`);
    }
  }
}

const heedInterrupt = callback('i(i)', 1, () => {
  if (sqlite().hasFailed) return 1;
  poll();
  throwIfInterrupted();
  return 0;
});

/** For any call into SQLite that may use a file or call back. */
export function perform<Result>(body: (c: Api) => Result): Result {
  try {
    return sqlite().run(body);
  } finally {
    openFiles().pause();
  }
}

export class Connection implements Fallible {
  /** 0 once it is closed. */
  handle: Pointer;
  readonly source: string;
  /** What a persistent connection is found by. */
  persistentKey: string | null = null;
  /** The last object that was given it, while that lives. It holds the connection, and not the other way round. */
  owner: PhpObject | null = null;
  readonly statements = new Set<Statement>();

  sqlState = '';
  lastError: [code: number, message: string] | [] = [];
  /** Owned. The statement of a `query()` that failed, which has the error. */
  failedQuery: PhpObject | null = null;

  errorMode: number = ERRMODE.EXCEPTION;
  columnCase: number = CASE.NATURAL;
  nulls: number = NULLS.NATURAL;
  stringifies = false;
  fetchMode: number = FETCH.BOTH;
  transactionMode = 0;
  statementClass: PhpClass | null = null;
  /** Owned. */
  statementArguments: PhpArray | null = null;
  /** What older versions of PHP go by. They do not notice a `BEGIN` in SQL. */
  hasBegun = false;

  routines = new Routines();
  /** The owned value of each aggregate that is being computed, by SQLite's context. */
  readonly aggregates = new Map<Pointer, { value: Ref; rows: number }>();

  constructor(source: string, name: string, flags: number) {
    const { open } = connections();
    const library = sqlite();
    this.source = source;
    const code = library.withText(name, (text) =>
      perform((c) => c.sqlite3_open_v2(text, library.result, flags | OPEN_URI, 0)),
    );
    this.handle = library.getInt(library.result);
    if (code !== OK) throw this.failedToOpen();
    open.set(this.handle, this);
    const { c } = library;
    for (const option of DOUBLE_QUOTED_STRINGS) c.sqlite3__wasm_db_config_ip(this.handle, option, 1, 0);
    c.sqlite3_busy_timeout(this.handle, DEFAULT_TIMEOUT_SECONDS * 1000);
    c.sqlite3_progress_handler(this.handle, INSTRUCTIONS_PER_POLL, library.pointerTo(heedInterrupt), 0);
    this.exec(SETTINGS);
  }

  get connection(): this {
    return this;
  }

  get hasOpenTransaction(): boolean {
    return this.handle !== 0 && sqlite().c.sqlite3_get_autocommit(this.handle) === 0;
  }

  /** Runs SQL that may be interrupted. */
  run<Result>(body: (c: Api) => Result): Result {
    const hadTransaction = this.hasOpenTransaction;
    const result = perform(body);
    try {
      throwIfInterrupted();
    } catch (error) {
      const text = 'The interrupt stopped a statement that writes, so SQLite has rolled its whole transaction back.';
      if (hadTransaction && !this.hasOpenTransaction) request.host.display?.({ kind: 'remark', text });
      throw error;
    }
    return result;
  }

  exec(sql: string): boolean {
    return sqlite().withText(sql, (text) => this.run((c) => c.sqlite3_exec(this.handle, text, 0, 0, 0))) === OK;
  }

  /** Null on an error, and 0 if the SQL has no statement. */
  compile(sql: string): Pointer | null {
    const library = sqlite();
    const code = library.withText(sql, (text) =>
      this.run((c) => c.sqlite3_prepare_v2(this.handle, text, sql.length, library.result, 0)),
    );
    return code === OK ? library.getInt(library.result) : null;
  }

  clearError(): void {
    const { failedQuery } = this;
    this.sqlState = NO_ERROR;
    this.failedQuery = null;
    release(failedQuery);
  }

  /** Closing rolls back. */
  close(): void {
    if (this.handle === 0) return;
    this.announce(true);
    for (const statement of this.statements) statement.finalize();
    const { handle } = this;
    this.handle = 0;
    connections().open.delete(handle);
    perform((c) => c.sqlite3_close_v2(handle));
  }

  /** A persistent connection outlives its object, but its transaction and its callbacks do not. */
  leave(): void {
    if (this.handle === 0) return;
    this.announce(false);
    if (this.hasOpenTransaction) guarded(() => this.exec('ROLLBACK'));
    this.routines.withdrawFrom(this.handle);
    this.hasBegun = false;
    this.owner = null;
  }

  visit(visit: Visitor): void {
    visit(this.failedQuery, 'internal', 'failed query');
    for (const { value } of this.aggregates.values()) visit(value, 'internal', 'aggregate so far');
    this.routines.visit(visit);
    visit(this.statementArguments, 'internal', 'statement class arguments');
  }

  private announce(closes: boolean): void {
    const { owner, source, hasOpenTransaction } = this;
    request.observer?.connectionEnds?.({ owner, source, closes, rollsBack: hasOpenTransaction });
  }

  private failedToOpen(): Error {
    noteError(this);
    perform((c) => c.sqlite3_close_v2(this.handle));
    const [code = 0, message = ''] = this.lastError;
    return pdoException(`SQLSTATE[${this.sqlState}] [${code}] ${message}`, code, [this.sqlState, code, message]);
  }
}

class Connections {
  /** By SQLite's handle, oldest first. */
  readonly open = new Map<Pointer, Connection>();
  /** The request holds these, with all that they hold. */
  readonly persistent = new Map<string, Connection>();
  lastRoutineNumber = 0;

  visit(visit: Visitor): void {
    for (const connection of this.persistent.values()) connection.visit(visit);
  }
}

export const connections = requestState(() => {
  installFileSystem();
  return new Connections();
});

onShutdown('connections', () => {
  // Asking for the state would start SQLite.
  const state = request.extensions.find((each) => each instanceof Connections);
  for (const connection of [...(state?.open.values() ?? [])].toReversed()) connection.close();
});

/** The native state of a PDO object. */
export class PdoState implements Native {
  /** Calling the constructor again opens another, and the statements of the earlier ones go on working. */
  readonly connections: Connection[] = [];
  /** What a persistent connection gives up as this object goes. */
  private readonly dropped: Routines[] = [];

  visit(visit: Visitor): void {
    for (const connection of this.connections) if (connection.persistentKey === null) connection.visit(visit);
    for (const routines of this.dropped) routines.visit(visit);
  }

  free(): void {
    for (const connection of this.connections) {
      if (connection.persistentKey === null) {
        connection.close();
        continue;
      }
      connection.leave();
      this.dropped.push(connection.routines);
      connection.routines = new Routines();
    }
  }
}

export function connectionOf(object: PhpObject): Connection {
  const connection = (object.native as PdoState | null)?.connections.at(-1);
  if (connection === undefined) throw uninitialized(object);
  return connection;
}
