// The class PDO.
import { listOf } from '../../heap/elements.ts';
import { callFunction } from '../../runtime/calls/calls.ts';
import { warnInFunction } from '../../runtime/errors/diagnostics.ts';
import { guarded, phpError, refuse } from '../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { newObject } from '../../runtime/objects/objects.ts';
import { pokeProperty } from '../../runtime/objects/property-table.ts';
import { request } from '../../runtime/request.ts';
import type { PhpArray } from '../../values/array.ts';
import { replaceBytes } from '../../values/bytes.ts';
import type { PhpObject } from '../../values/object.ts';
import { retain, type Value } from '../../values/value.ts';
import { builtin, builtinClass } from '../declare.ts';
import {
  getAttribute,
  intOptionIn,
  optionIn,
  readStatementClass,
  setAttribute,
  type StatementClass,
} from './attributes.ts';
import { connect, resolveSource } from './connecting.ts';
import { type Connection, connectionOf } from './connection.ts';
import { ATTR, ERRMODE, NO_ERROR, PDO_CONSTANTS, TRANSACTION_MODES } from './constants.ts';
import { errorInfo, failed, type Fallible, reportError } from './errors.ts';
import { driverMethod } from './sqlite-class.ts';
import { sqlite } from './sqlite/library.ts';
import { setFetchMode, UNCOMPARABLE } from './statement-class.ts';
import { Statement, statementOf } from './statement.ts';

const CURSOR_FORWARD_ONLY = 0;

/** Most methods start by forgetting the last error. */
function cleared(self: PhpObject, sql?: string): Connection {
  const connection = connectionOf(self);
  if (sql === '') throw argumentValueError(1, 'must not be empty');
  connection.clearError();
  return connection;
}

function lastUsed(self: PhpObject): Fallible {
  const connection = connectionOf(self);
  return connection.failedQuery === null ? connection : statementOf(connection.failedQuery);
}

function isInTransaction(connection: Connection): boolean {
  return request.profile.pdoSeesTransactionsInSql ? connection.hasOpenTransaction : connection.hasBegun;
}

function changeTransaction(self: PhpObject, sql: string, begins: boolean): boolean {
  const connection = connectionOf(self);
  if (isInTransaction(connection) === begins) {
    throw phpError(
      'PDOException',
      begins ? 'There is already an active transaction' : 'There is no active transaction',
    );
  }
  if (!connection.exec(sql)) return failed(connection);
  connection.hasBegun = begins;
  return true;
}

/** Pooled, and neither compiled nor constructed. */
function newStatement(self: PhpObject, sql: string, { statementClass, statementArguments }: StatementClass): PhpObject {
  if (statementArguments !== null && !statementClass?.magic.construct) {
    refuse('User-supplied statement does not accept constructor arguments');
  }
  const object = newObject(statementClass ?? 'PDOStatement');
  object.native = new Statement(self, connectionOf(self), sql);
  return object;
}

function constructed(object: PhpObject, args: PhpArray | null): PhpObject {
  pokeProperty(object, 'queryString', statementOf(object).sql);
  const constructor = object.cls.magic.construct;
  if (constructor !== null) callFunction(constructor, object, [], args);
  return object;
}

function prepare(self: PhpObject, sql: string, options: PhpArray): Value {
  const connection = cleared(self, sql);
  const given = optionIn(options, ATTR.STATEMENT_CLASS);
  const chosen = given === undefined ? connection : readStatementClass(given, phpError);
  const object = newStatement(self, sql, chosen);
  const isPossible = intOptionIn(options, ATTR.CURSOR, CURSOR_FORWARD_ONLY) === CURSOR_FORWARD_ONLY;
  return isPossible && statementOf(object).compile()
    ? constructed(object, chosen.statementArguments)
    : failed(connection);
}

function query(self: PhpObject, sql: string, mode: number | null, args: Value[]): Value {
  const connection = cleared(self, sql);
  const object = newStatement(self, sql, connection);
  const statement = statementOf(object);
  if (!statement.compile()) return failed(connection);
  statement.sqlState = NO_ERROR;
  const hasRun = guarded(() => {
    if (mode !== null) setFetchMode(statement, mode, args, 2);
    return statement.execute();
  });
  if (hasRun) return constructed(object, connection.statementArguments);
  // The connection keeps the statement for its error. That would be a cycle, so the statement lets go.
  connection.clearError();
  connection.failedQuery = retain(object);
  statement.pdo = null;
  self.rc--;
  return reportError(statement);
}

function quote(self: PhpObject, text: string): Value {
  const { errorMode } = cleared(self);
  if (!text.includes('\0')) return `'${replaceBytes(text, "'", "''")}'`;
  const complaint = 'SQLite PDO::quote does not support null bytes';
  if (errorMode === ERRMODE.EXCEPTION) throw phpError('PDOException', complaint);
  if (errorMode === ERRMODE.WARNING) warnInFunction(complaint);
  return false;
}

builtin('pdo_drivers(): array', () => listOf(['sqlite']));

builtinClass('class PDO')
  .notSerializable()
  .members(PDO_CONSTANTS)
  .handlers({ ...UNCOMPARABLE, findMethod: driverMethod })
  .method(
    'public function __construct(string $dsn, ?string $username = null, #[SensitiveParameter] ?string $password = null, ?array $options = null)',
    (self, dsn, username, password, options) => connect(self, resolveSource(dsn), [username, password], options),
  )
  .method(
    'public static function connect(string $dsn, ?string $username = null, #[SensitiveParameter] ?string $password = null, ?array $options = null): static',
    (cls, dsn, username, password, options) => {
      const source = resolveSource(dsn);
      if (cls.key !== 'pdo' && !cls.isA('pdo\\sqlite')) {
        throw phpError(
          'PDOException',
          `${cls.displayName}::connect() cannot be used for connecting to the "sqlite" driver, ` +
            'either call Pdo\\Sqlite::connect() or PDO::connect() instead',
        );
      }
      const object = newObject(cls.key === 'pdo' ? 'Pdo\\Sqlite' : cls);
      connect(object, source, [username, password], options);
      return object;
    },
  )
  .method('public function beginTransaction(): ~bool', (self) =>
    changeTransaction(self, `BEGIN ${TRANSACTION_MODES[connectionOf(self).transactionMode]}`, true),
  )
  .method('public function commit(): ~bool', (self) => changeTransaction(self, 'COMMIT', false))
  .method('public function errorCode(): ~?string', (self) => lastUsed(self).sqlState || null)
  .method('public function errorInfo(): ~array', (self) => errorInfo(lastUsed(self)))
  .method('public function exec(string $statement): ~int|false', (self, sql) => {
    const connection = cleared(self, sql);
    return connection.exec(sql) ? sqlite().c.sqlite3_changes(connection.handle) : failed(connection);
  })
  .method('public function getAttribute(int $attribute): ~mixed', (self, attribute) =>
    getAttribute(cleared(self), attribute),
  )
  .method('public static function getAvailableDrivers(): ~array', () => listOf(['sqlite']))
  .method('public function inTransaction(): ~bool', (self) => isInTransaction(connectionOf(self)))
  .method('public function lastInsertId(?string $name = null): ~string|false', (self) => {
    const { handle } = cleared(self);
    return String(sqlite().c.sqlite3_last_insert_rowid(handle));
  })
  .method('public function prepare(string $query, array $options = []): ~PDOStatement|false', prepare)
  .method(
    'public function query(string $query, ?int $fetchMode = null, mixed ...$fetchModeArgs): ~PDOStatement|false',
    (self, sql, mode, ...args) => query(self, sql, mode, args),
  )
  .method('public function quote(string $string, int $type = PDO::PARAM_STR): ~string|false', (self, text) =>
    quote(self, text),
  )
  .method('public function rollBack(): ~bool', (self) => changeTransaction(self, 'ROLLBACK', false))
  .method('public function setAttribute(int $attribute, mixed $value): ~bool', (self, attribute, value) =>
    setAttribute(cleared(self), attribute, value, 2),
  );
