// Between PHP's values and SQLite's.
import { madeString } from '../../heap/elements.ts';
import { toStr } from '../../runtime/operators/conversions.ts';
import { request } from '../../runtime/request.ts';
import { normalizeInt } from '../../values/numbers.ts';
import { isString, newUnlessShort, textOf } from '../../values/strings.ts';
import { float, isInt, isNumber, numberOf, type Slot, type Value } from '../../values/value.ts';
import { BLOB, FLOAT, INTEGER, NULL, type Pointer, TRANSIENT } from './sqlite/api.ts';
import { sqlite } from './sqlite/library.ts';

/** Null for anything but a string. */
export function textIn(slot: Slot): string | null {
  return isString(slot) ? textOf(slot) : null;
}

export function columnBytes(statement: Pointer, column: number): string {
  const { c } = sqlite();
  const isBlob = c.sqlite3_column_type(statement, column) === BLOB;
  const start = isBlob ? c.sqlite3_column_blob(statement, column) : c.sqlite3_column_text(statement, column);
  return sqlite().readText(start, c.sqlite3_column_bytes(statement, column));
}

/** Pooled. */
export function columnValue(statement: Pointer, column: number): Value {
  const { c } = sqlite();
  const type = c.sqlite3_column_type(statement, column);
  if (type === NULL) return null;
  if (!request.profile.pdoFetchesNumbers) return madeString(columnBytes(statement, column), newUnlessShort);
  if (type === INTEGER) return normalizeInt(c.sqlite3_column_int64(statement, column));
  return type === FLOAT
    ? float(c.sqlite3_column_double(statement, column))
    : madeString(columnBytes(statement, column), newUnlessShort);
}

/** Returns SQLite's result code. */
export function bindValue(statement: Pointer, position: number, value: Value, isBlob = false): number {
  const { c } = sqlite();
  if (value === null) return c.sqlite3_bind_null(statement, position);
  if (isInt(value)) return c.sqlite3_bind_int64(statement, position, BigInt(value));
  const bytes = toStr(value);
  const bind = isBlob ? c.sqlite3_bind_blob : c.sqlite3_bind_text;
  return sqlite().withText(bytes, (start) => bind(statement, position, start, bytes.length, TRANSIENT));
}

/** For a function that is written in PHP. Here and in its result, PHP keeps only 32 bits of an integer. */
export function argumentValue(argument: Pointer): Value {
  const { c } = sqlite();
  const type = c.sqlite3_value_type(argument);
  if (type === NULL) return null;
  if (type === INTEGER) return c.sqlite3_value_int(argument);
  if (type === FLOAT) return float(c.sqlite3_value_double(argument));
  return sqlite().readText(c.sqlite3_value_text(argument), c.sqlite3_value_bytes(argument));
}

export function setResult(context: Pointer, value: Value): void {
  const { c } = sqlite();
  if (value === null) return c.sqlite3_result_null(context);
  if (isInt(value)) return c.sqlite3_result_int(context, Number(BigInt.asIntN(32, BigInt(value))));
  if (isNumber(value)) return c.sqlite3_result_double(context, numberOf(value));
  const bytes = toStr(value);
  sqlite().withText(bytes, (start) => c.sqlite3_result_text(context, start, bytes.length, TRANSIENT));
}
