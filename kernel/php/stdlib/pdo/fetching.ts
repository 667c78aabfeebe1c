// Turning a statement's rows into PHP values, in each fetch mode.
import { listOf, newArray, push, put } from '../../heap/elements.ts';
import { keep, pooled, scoped } from '../../heap/pool.ts';
import { openResource } from '../../heap/resources.ts';
import { call, callFunction, callMethod } from '../../runtime/calls/calls.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { phpError, throwIfPending } from '../../runtime/errors/exceptions.ts';
import { allocateObject, newObject } from '../../runtime/objects/objects.ts';
import { setProperty } from '../../runtime/objects/properties.ts';
import { toBool, toInt, toStr } from '../../runtime/operators/conversions.ts';
import { request } from '../../runtime/request.ts';
import { findClass, requireClass } from '../../runtime/symbols/lookup.ts';
import { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import { normalizedKey } from '../../values/keys.ts';
import type { Native, PhpObject } from '../../values/object.ts';
import { paceGrowth } from '../../values/pacing.ts';
import { type Key, retain, type Value } from '../../values/value.ts';
import { MemoryStream } from '../standard/streams/memory-stream.ts';
import { overwrite } from './binding.ts';
import { FETCH, NO_ERROR, NULLS, PARAM } from './constants.ts';
import { noteError, refused, reportError } from './errors.ts';
import { type FetchPlan, GROUPING_FLAGS, styleOf } from './fetch-plan.ts';
import { sqlite } from './sqlite/library.ts';
import { type Statement, statementOf } from './statement.ts';
import { columnValue, textIn } from './values.ts';

/** The native state of a PDORow, which shows whichever row its statement is at. */
export class LazyRow implements Native {
  readonly goesFirst = true;
  /** Owned. */
  readonly owner: PhpObject;

  constructor(owner: PhpObject) {
    this.owner = retain(owner);
  }

  free(): void {
    statementOf(this.owner).lazyRow = null;
  }

  visit(visit: Visitor): void {
    visit(this.owner, 'internal', 'statement');
  }

  visitForCollector(): void {}
}

function converted(value: Value, type: number | undefined): Value {
  if (value === null || type === PARAM.NULL) return null;
  if (type === PARAM.INT) return toInt(value);
  if (type === PARAM.BOOL) return toBool(value);
  const text = textIn(value);
  if (text === null) return type === PARAM.STR ? toStr(value) : value;
  if (type !== PARAM.LOB) return value;
  const stream = new MemoryStream('MEMORY', 'rb', text);
  return (stream.resource = openResource('stream', stream));
}

/** A column of the current row, as the connection's attributes and a bound column's type would have it. */
export function fetchValue(statement: Statement, column: number, type?: number): Value {
  if (column < 0) throw phpError('ValueError', 'Column index must be greater than or equal to 0');
  if (column >= statement.columnCount) throw phpError('ValueError', 'Invalid column index');
  const { nulls, stringifies } = statement.connection;
  const isThere = column < sqlite().c.sqlite3_data_count(statement.handle) || noteError(statement);
  const stored = isThere ? columnValue(statement.handle, column) : null;
  const isBlank = nulls === NULLS.EMPTY_STRING && textIn(stored) === '';
  return converted(isBlank ? null : stored, stringifies ? PARAM.STR : type) ?? (nulls === NULLS.TO_STRING ? '' : null);
}

/** Goes to the next row, and fills the variables that are bound to its columns. */
export function advance(statement: Statement): boolean {
  if (!statement.nextRow()) return false;
  throwIfPending();
  for (const binding of statement.boundColumns.values()) {
    if (binding.position >= 0) overwrite(binding, fetchValue(statement, binding.position, binding.type));
  }
  return true;
}

function keyIn(statement: Statement, column: number): Key {
  return normalizedKey(toStr(fetchValue(statement, column)));
}

function valuesFrom(statement: Statement, first: number): Value[] {
  return Array.from({ length: statement.columnCount - first }, (_, index) => fetchValue(statement, first + index));
}

function rowAsArray(statement: Statement, style: number, first: number): PhpArray {
  if (style === FETCH.NUM) return listOf(valuesFrom(statement, first));
  const row = newArray();
  const names = statement.describeColumns();
  for (let column = first; column < names.length; column++) {
    const value = fetchValue(statement, column);
    const key = style === FETCH.NAMED ? names[column] : normalizedKey(names[column]);
    const earlier = style === FETCH.NAMED ? (row.values[row.find(key)] as Value | undefined) : undefined;
    if (earlier instanceof PhpArray) push(earlier, value);
    else put(row, key, earlier === undefined ? value : listOf([earlier, value]));
    if (style === FETCH.BOTH && !row.has(column)) put(row, column, value);
  }
  return row;
}

function fill(statement: Statement, object: PhpObject, first: number, scope: PhpClass | null): PhpObject {
  const names = statement.describeColumns();
  for (let column = first; column < names.length; column++) {
    setProperty(object, names[column], fetchValue(statement, column), scope);
    throwIfPending();
  }
  return object;
}

function rowAsInstance(statement: Statement, plan: FetchPlan, first: number): Value | undefined {
  const { mode } = plan;
  const namesClass = (mode & FETCH.CLASSTYPE) !== 0;
  const name = namesClass ? textIn(fetchValue(statement, 0)) : null;
  const cls = namesClass ? ((name === null ? null : findClass(name)) ?? requireClass('stdClass')) : plan.cls;
  if (cls === null) return void refused(statement, 'HY000', 'No fetch class specified');
  const start = first + Number(namesClass);
  if (mode & FETCH.SERIALIZE) {
    if (!cls.isA('serializable')) return void refused(statement, 'HY000', 'cannot unserialize class');
    const data = fetchValue(statement, start);
    const object = newObject(cls);
    callMethod(object, 'unserialize', textIn(data) === null ? '' : data);
    return fill(statement, object, start + 1, cls);
  }
  const object = newObject(cls);
  const construct = (): void => {
    const constructor = cls.magic.construct;
    if (constructor !== null) scoped(() => callFunction(constructor, object, [], namesClass ? null : plan.args));
  };
  if (mode & FETCH.PROPS_LATE) construct();
  fill(statement, object, start, cls);
  if (!(mode & FETCH.PROPS_LATE)) construct();
  return object;
}

function lazyRowOf(owner: PhpObject): PhpObject {
  const statement = statementOf(owner);
  if (statement.lazyRow !== null) return keep(statement.lazyRow);
  const row = pooled(allocateObject(requireClass('PDORow')));
  row.native = new LazyRow(owner);
  return (statement.lazyRow = row);
}

function addPair(statement: Statement, pairs: PhpArray): boolean {
  if (statement.columnCount !== 2) {
    const reason = 'PDO::FETCH_KEY_PAIR fetch mode requires the result set to contain exactly 2 columns.';
    return refused(statement, 'HY000', reason);
  }
  put(pairs, keyIn(statement, 0), fetchValue(statement, 1));
  return true;
}

function rowInStyle(owner: PhpObject, plan: FetchPlan, first: number): Value | undefined {
  const statement = statementOf(owner);
  const style = styleOf(plan.mode);
  switch (style) {
    case FETCH.BOUND:
      return true;
    case FETCH.LAZY:
      return lazyRowOf(owner);
    case FETCH.COLUMN:
      return fetchValue(statement, plan.column ?? first);
    case FETCH.KEY_PAIR: {
      const pair = newArray();
      return addPair(statement, pair) ? pair : undefined;
    }
    case FETCH.OBJ:
      return fill(statement, newObject('stdClass'), first, null);
    case FETCH.CLASS:
      return rowAsInstance(statement, plan, first);
    case FETCH.INTO:
      if (plan.target === null) return void refused(statement, 'HY000', 'No fetch-into object specified.');
      return fill(statement, keep(plan.target), first, request.frame.fn?.scope ?? null);
    case FETCH.FUNC:
      if (plan.callback === null) return void refused(statement, 'HY000', 'No fetch function specified');
      return call(plan.callback, ...valuesFrom(statement, first));
    default:
      return rowAsArray(statement, style === FETCH.DEFAULT ? FETCH.BOTH : style, first);
  }
}

/** The current row from column `first` on, pooled. Undefined on an error. */
function currentRow(owner: PhpObject, plan: FetchPlan, first = 0): Value | undefined {
  const statement = statementOf(owner);
  statement.isFetching = true;
  try {
    return rowInStyle(owner, plan, first);
  } finally {
    statement.isFetching = false;
  }
}

/** Pooled. Undefined at the end, or on an error, which it reports. */
export function fetchRow(owner: PhpObject, plan: FetchPlan): Value | undefined {
  const statement = statementOf(owner);
  const row = advance(statement) ? currentRow(owner, plan) : undefined;
  if (row === undefined) reportError(statement);
  return row;
}

function addToGroup(owner: PhpObject, plan: FetchPlan, groups: PhpArray): boolean {
  const { mode, column } = plan;
  // With a column of its own choice, a plain grouping takes that column for the key, and the first for the value.
  const isSwapped = styleOf(mode) === FETCH.COLUMN && (mode & GROUPING_FLAGS) === FETCH.GROUP && column !== null;
  const keyColumn = isSwapped ? column : Number((mode & FETCH.CLASSTYPE) !== 0);
  const key = keyIn(statementOf(owner), keyColumn);
  const row = currentRow(owner, isSwapped ? { ...plan, column: 0 } : plan, 1);
  if (row === undefined) return false;
  const group = groups.values[groups.find(key)] as PhpArray | undefined;
  if (mode & FETCH.UNIQUE) put(groups, key, row);
  else if (group === undefined) put(groups, key, listOf([row]));
  else push(group, row);
  return true;
}

export function fetchAll(owner: PhpObject, plan: FetchPlan): PhpArray {
  const statement = statementOf(owner);
  const rows = newArray();
  const isPairs = styleOf(plan.mode) === FETCH.KEY_PAIR;
  const addRow = (): boolean => {
    if (!advance(statement)) return false;
    if (isPairs) return addPair(statement, rows);
    if (plan.mode & GROUPING_FLAGS) return addToGroup(owner, plan, rows);
    const row = currentRow(owner, plan);
    return row !== undefined && push(rows, row);
  };
  while (scoped(addRow)) paceGrowth(rows.size);
  reportError(statement);
  return isPairs || statement.sqlState === NO_ERROR ? rows : newArray();
}
