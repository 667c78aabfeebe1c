// A prepared statement (pdo_stmt_t): what it holds, and how it moves through its rows.
import { guarded } from '../../runtime/errors/exceptions.ts';
import { lowerCase, upperCase } from '../../values/bytes.ts';
import type { Visitor } from '../../values/children.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import { retain } from '../../values/value.ts';
import { type Binding, visitBindings } from './binding.ts';
import { type Connection, perform } from './connection.ts';
import { CASE } from './constants.ts';
import { type Fallible, noteError, uninitialized } from './errors.ts';
import { type FetchPlan, plainPlan } from './fetch-plan.ts';
import { DONE, ERROR, type Pointer, ROW } from './sqlite/api.ts';
import { sqlite } from './sqlite/library.ts';

export class Statement implements Native, Fallible {
  readonly goesFirst = true;
  readonly connection: Connection;
  /** Owned: this is why a statement keeps its connection open. Null if the connection holds the statement instead. */
  pdo: PhpObject | null;
  readonly sql: string;
  /** 0 if the SQL has no statement, or once it is finalized. */
  handle: Pointer = 0;
  sqlState = '';
  /** By name, or by position from 0. */
  readonly parameters = new Map<string | number, Binding>();
  readonly boundColumns = new Map<string | number, Binding>();
  /** Its object and its arguments are owned. */
  plan: FetchPlan;
  /** The PDORow that shows its current row. That holds the statement, and not the other way round. */
  lazyRow: PhpObject | null = null;
  columnCount = 0;
  /** Null until they are known. */
  columnNames: string[] | null = null;
  rowCount = 0;
  isExecuted = false;
  isFetching = false;
  private isDone = false;
  /** Executing it has already gone to the first row. */
  private hasRowWaiting = false;

  constructor(pdo: PhpObject, connection: Connection, sql: string) {
    this.pdo = retain(pdo);
    this.connection = connection;
    this.sql = sql;
    this.plan = plainPlan(connection.fetchMode);
  }

  compile(): boolean {
    const handle = this.connection.compile(this.sql);
    if (handle === null) return false;
    this.handle = handle;
    this.connection.statements.add(this);
    return true;
  }

  reset(): void {
    perform((c) => c.sqlite3_reset(this.handle));
  }

  /** Leaves the rows of the last execution. */
  abandonRows(): void {
    if (!this.isExecuted || this.isDone) return;
    this.reset();
    this.isDone = true;
  }

  execute(): boolean {
    this.abandonRows();
    this.isDone = false;
    const code = this.step();
    if (code !== ROW && code !== DONE) return false;
    const { c } = sqlite();
    const count = c.sqlite3_column_count(this.handle);
    if (count !== this.columnCount) this.columnNames = null;
    this.columnCount = count;
    if (code === ROW) this.hasRowWaiting = true;
    else this.rowCount = c.sqlite3_changes(this.connection.handle);
    if (!this.isExecuted) this.describeColumns();
    this.isExecuted = true;
    return true;
  }

  nextRow(): boolean {
    if (!this.isExecuted) return false;
    if (this.hasRowWaiting) this.hasRowWaiting = false;
    else if (this.isDone || this.step() !== ROW) return false;
    this.describeColumns();
    return true;
  }

  describeColumns(): string[] {
    if (this.columnNames !== null) return this.columnNames;
    const { columnCase } = this.connection;
    return (this.columnNames = Array.from({ length: this.columnCount }, (_, column) => {
      const given = sqlite().readText(sqlite().c.sqlite3_column_name(this.handle, column));
      const name = columnCase === CASE.NATURAL ? given : (columnCase === CASE.UPPER ? upperCase : lowerCase)(given);
      const bound = this.boundColumns.get(name);
      if (bound !== undefined) bound.position = column;
      return name;
    }));
  }

  finalize(): void {
    const { handle } = this;
    this.handle = 0;
    if (this.connection.statements.delete(this)) guarded(() => perform((c) => c.sqlite3_finalize(handle)));
  }

  free(): void {
    this.finalize();
  }

  visit(visit: Visitor): void {
    visitBindings(this.parameters, 'bound parameter', visit);
    visitBindings(this.boundColumns, 'bound column', visit);
    this.visitPlan(visit);
    visit(this.pdo, 'internal', 'connection');
  }

  /** PHP does not show its collector what is bound, so a cycle through that is never collected. */
  visitForCollector(visit: Visitor): void {
    visit(this.pdo, 'internal', 'connection');
    this.visitPlan(visit);
  }

  private visitPlan(visit: Visitor): void {
    visit(this.plan.target, 'internal', 'object to fetch into');
    visit(this.plan.args, 'internal', 'constructor arguments');
  }

  /** Only some errors reset the statement, as in PHP. */
  private step(): number {
    const code = this.connection.run((c) => c.sqlite3_step(this.handle));
    if (code === DONE || code === ERROR) this.reset();
    if (code === DONE) this.isDone = true;
    else if (code !== ROW) noteError(this);
    return code;
  }
}

export function statementOf(object: PhpObject): Statement {
  if (object.native === null) throw uninitialized(object);
  return object.native as Statement;
}
