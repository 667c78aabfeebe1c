// The attributes of a connection.
import { listOf, replaced } from '../../heap/elements.ts';
import type { PhpClass } from '../../runtime/classes/class.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { argumentError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { toBool, toInt } from '../../runtime/operators/conversions.ts';
import { findClass } from '../../runtime/symbols/lookup.ts';
import { PhpArray } from '../../values/array.ts';
import { parseNumeric } from '../../values/numbers.ts';
import { valueName } from '../../values/type-names.ts';
import { deref, isInt, type Value } from '../../values/value.ts';
import type { Connection } from './connection.ts';
import { ATTR, CASE, ERRMODE, FETCH, SQLITE_ATTR, TRANSACTION_MODES } from './constants.ts';
import { refused, reportError } from './errors.ts';
import { sqlite } from './sqlite/library.ts';
import { textIn } from './values.ts';

export interface StatementClass {
  statementClass: PhpClass | null;
  statementArguments: PhpArray | null;
}

export function optionIn(options: PhpArray | null, attribute: number): Value | undefined {
  const position = options?.find(attribute) ?? -1;
  return position < 0 ? undefined : deref(options!.values[position]);
}

export function intOptionIn(options: PhpArray | null, attribute: number, otherwise: number): number {
  const value = optionIn(options, attribute);
  return value === undefined ? otherwise : Number(toInt(value));
}

function wrongType(type: string, value: Value): Error {
  return phpError(
    'TypeError',
    `Attribute value must be of type ${type} for selected attribute, ${valueName(value)} given`,
  );
}

function intAttribute(value: Value): number {
  const text = textIn(value);
  const number = text === null ? value : parseNumeric(text);
  if (typeof number !== 'boolean' && !isInt(number)) throw wrongType('int', value);
  return Number(number);
}

/** `fail` makes the error, which names an argument in some places and not in others. */
export function readStatementClass(value: Value, fail: (className: string, text: string) => Error): StatementClass {
  const subject = 'PDO::ATTR_STATEMENT_CLASS';
  const given = `${valueName(value)} given`;
  if (!(value instanceof PhpArray)) throw fail('TypeError', `${subject} value must be of type array, ${given}`);
  const [name, args] = [optionIn(value, 0), optionIn(value, 1)];
  if (name === undefined) {
    throw fail('ValueError', `${subject} value must be an array with the format array(classname, constructor_args)`);
  }
  const text = textIn(name);
  const cls = text === null ? null : findClass(text);
  if (cls === null) throw fail('TypeError', `${subject} class must be a valid class`);
  if (!cls.isA('pdostatement')) throw fail('TypeError', `${subject} class must be derived from PDOStatement`);
  if (cls.magic.construct?.visibility === 'public') {
    throw fail('TypeError', 'User-supplied statement class cannot have a public constructor');
  }
  if (args !== undefined && !(args instanceof PhpArray)) {
    throw fail('TypeError', `${subject} constructor_args must be of type ?array, ${given}`);
  }
  return { statementClass: cls, statementArguments: args ?? null };
}

function setStatementClass(connection: Connection, value: Value, position: number): boolean {
  if (connection.persistentKey !== null) {
    refused(connection, 'HY000', 'PDO::ATTR_STATEMENT_CLASS cannot be used with persistent PDO instances');
    return reportError(connection);
  }
  const chosen = readStatementClass(value, (className, text) => argumentError(className, position, text));
  connection.statementClass = chosen.statementClass;
  connection.statementArguments = replaced(connection.statementArguments, chosen.statementArguments);
  return true;
}

function defaultFetchMode(value: Value, position: number): number {
  const first = value instanceof PhpArray ? optionIn(value, 0) : undefined;
  if (first === FETCH.INTO || first === FETCH.CLASS) {
    throw argumentValueError(position, 'PDO::FETCH_INTO and PDO::FETCH_CLASS cannot be set as the default fetch mode');
  }
  const mode = value instanceof PhpArray ? Number(toInt(value)) : intAttribute(value);
  if (mode !== FETCH.DEFAULT) return mode;
  throw argumentValueError(position, 'Fetch mode must be a bitmask of PDO::FETCH_* constants');
}

function oneOf(choices: Record<string, number>, value: Value, position: number, complaint: string): number {
  const number = intAttribute(value);
  if (!Object.values(choices).includes(number)) throw argumentValueError(position, complaint);
  return number;
}

/** `position` is that of the argument to blame. */
export function setAttribute(connection: Connection, attribute: number, value: Value, position: number): boolean {
  switch (attribute) {
    case ATTR.ERRMODE:
      connection.errorMode = oneOf(ERRMODE, value, position, 'Error mode must be one of the PDO::ERRMODE_* constants');
      return true;
    case ATTR.CASE:
      connection.columnCase = oneOf(
        CASE,
        value,
        position,
        'Case folding mode must be one of the PDO::CASE_* constants',
      );
      return true;
    case ATTR.ORACLE_NULLS:
      connection.nulls = intAttribute(value);
      return true;
    case ATTR.DEFAULT_FETCH_MODE:
      connection.fetchMode = defaultFetchMode(value, position);
      return true;
    case ATTR.STRINGIFY_FETCHES:
      if (typeof value !== 'boolean' && !isInt(value)) throw wrongType('bool', value);
      connection.stringifies = toBool(value);
      return true;
    case ATTR.STATEMENT_CLASS:
      return setStatementClass(connection, value, position);
    default:
      connection.clearError();
      return setDriverAttribute(connection, attribute, value);
  }
}

function setDriverAttribute(connection: Connection, attribute: number, value: Value): boolean {
  switch (attribute) {
    case ATTR.TIMEOUT:
      sqlite().c.sqlite3_busy_timeout(connection.handle, intAttribute(value) * 1000);
      return true;
    case SQLITE_ATTR.EXTENDED_RESULT_CODES:
      sqlite().c.sqlite3_extended_result_codes(connection.handle, intAttribute(value));
      return true;
    case SQLITE_ATTR.TRANSACTION_MODE:
      if (!(intAttribute(value) in TRANSACTION_MODES)) return false;
      connection.transactionMode = intAttribute(value);
      return true;
    default:
      return false;
  }
}

export function getAttribute(connection: Connection, attribute: number): Value {
  switch (attribute) {
    case ATTR.PERSISTENT:
      return connection.persistentKey !== null;
    case ATTR.CASE:
      return connection.columnCase;
    case ATTR.ORACLE_NULLS:
      return connection.nulls;
    case ATTR.ERRMODE:
      return connection.errorMode;
    case ATTR.DRIVER_NAME:
      return 'sqlite';
    case ATTR.STATEMENT_CLASS: {
      const { statementClass, statementArguments } = connection;
      return listOf([statementClass?.name ?? 'PDOStatement', ...(statementArguments ? [statementArguments] : [])]);
    }
    case ATTR.DEFAULT_FETCH_MODE:
      return connection.fetchMode;
    case ATTR.STRINGIFY_FETCHES:
      return connection.stringifies;
    case ATTR.CLIENT_VERSION:
    case ATTR.SERVER_VERSION:
      return sqlite().readText(sqlite().c.sqlite3_libversion());
    case SQLITE_ATTR.TRANSACTION_MODE:
      return connection.transactionMode;
    default:
      return refused(connection, 'IM001', 'driver does not support that attribute');
  }
}
