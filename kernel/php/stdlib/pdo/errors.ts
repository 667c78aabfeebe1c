// How PDO records an error, and reports it as the error mode says.
import { listOf } from '../../heap/elements.ts';
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { phpError, throwIfPending, throwObject } from '../../runtime/errors/exceptions.ts';
import { setThrowableField } from '../../runtime/errors/throwable.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import type { PhpArray } from '../../values/array.ts';
import type { PhpObject } from '../../values/object.ts';
import type { Value } from '../../values/value.ts';
import { builtinClass } from '../declare.ts';
import type { Connection } from './connection.ts';
import { ERRMODE, NO_ERROR } from './constants.ts';
import { OK } from './sqlite/api.ts';
import { sqlite } from './sqlite/library.ts';

/** A connection or a statement. Its SQLSTATE is empty until it has been used. */
export interface Fallible {
  readonly connection: Connection;
  sqlState: string;
}

const STATE_OF_RESULT: Partial<Record<number, string>> = {
  9: '01002',
  12: '42S02',
  18: '22001',
  19: '23000',
  22: 'HYC00',
};

const MEANINGS: Partial<Record<string, string>> = {
  '01002': 'Disconnect error',
  '22001': 'String data, right truncated',
  '23000': 'Integrity constraint violation',
  '42S02': 'Base table or view not found',
  HY000: 'General error',
  HY105: 'Invalid parameter type',
  HYC00: 'Optional feature not implemented',
  IM001: 'Driver does not support this function',
};

builtinClass('class PDOException extends RuntimeException').members(
  'protected $code = 0; public ?array $errorInfo = null;',
);

export function pdoException(message: string, code: Value, errorInfo: Value[]): Error {
  const exception = newObject('PDOException');
  setThrowableField(exception, 'message', message);
  setThrowableField(exception, 'code', code);
  setThrowableField(exception, 'errorInfo', listOf(errorInfo));
  return throwObject(exception);
}

export function uninitialized(object: PhpObject): Error {
  return phpError('Error', `${object.cls.displayName} object is uninitialized`);
}

function heading(sqlState: string): string {
  return `SQLSTATE[${sqlState}]: ${MEANINGS[sqlState] ?? '<<Unknown error>>'}`;
}

/** Records how SQLite's last call ended. */
export function noteError(subject: Fallible): false {
  const { connection } = subject;
  const { c } = sqlite();
  const code = c.sqlite3_errcode(connection.handle);
  connection.lastError = code === OK ? [] : [code, sqlite().readText(c.sqlite3_errmsg(connection.handle))];
  subject.sqlState = code === OK ? NO_ERROR : (STATE_OF_RESULT[code] ?? 'HY000');
  return false;
}

/** Reports what has been recorded, if that is an error (pdo_handle_error). */
export function reportError({ connection: { errorMode, lastError }, sqlState }: Fallible): false {
  if (sqlState === NO_ERROR || errorMode === ERRMODE.SILENT) return false;
  const message = heading(sqlState) + (lastError.length > 0 ? `: ${lastError.join(' ')}` : '');
  if (errorMode === ERRMODE.WARNING) {
    warnInFunction(message);
    return false;
  }
  throwIfPending();
  throw pdoException(message, sqlState, [sqlState, ...lastError]);
}

export function failed(subject: Fallible): false {
  noteError(subject);
  return reportError(subject);
}

/** An error of PDO's own, which warns even in the silent mode (pdo_raise_impl_error). */
export function refused(subject: Fallible, sqlState: string, reason: string): false {
  const message = `${heading(sqlState)}: ${reason}`;
  subject.sqlState = sqlState;
  if (subject.connection.errorMode === ERRMODE.EXCEPTION) throw pdoException(message, sqlState, [sqlState, 0]);
  warnInFunction(message);
  return false;
}

export function errorInfo({ connection, sqlState }: Fallible): PhpArray {
  const [code = null, message = null] = sqlState === NO_ERROR ? [] : connection.lastError;
  return listOf([sqlState, code, message]);
}
