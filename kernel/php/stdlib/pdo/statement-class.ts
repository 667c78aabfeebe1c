// The class PDOStatement.
import { listOf, recordOf } from '../../heap/elements.ts';
import { releaseAll } from '../../heap/release.ts';
import type { ClassHandlers } from '../../runtime/classes/class.ts';
import { phpError, refuse } from '../../runtime/errors/exceptions.ts';
import { argumentTypeError, argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { peekProperty } from '../../runtime/objects/property-table.ts';
import { echo } from '../../runtime/output.ts';
import { request } from '../../runtime/request.ts';
import { findClass } from '../../runtime/symbols/lookup.ts';
import { PhpObject } from '../../values/object.ts';
import { valueName } from '../../values/type-names.ts';
import { isInt, retain, type Value } from '../../values/value.ts';
import { newInternalIterator } from '../core/interfaces.ts';
import { builtinClass } from '../declare.ts';
import { bindColumn, bindParameter, newBinding, replaceParameters, sendParameters } from './binding.ts';
import { ATTR, FETCH, NO_ERROR, PARAM, SQLITE_ATTR } from './constants.ts';
import { errorInfo, failed, refused, reportError } from './errors.ts';
import { checkedMode, constructorArguments, lastingPlan, plainPlan, planForAll } from './fetch-plan.ts';
import { advance, fetchAll, fetchRow, fetchValue } from './fetching.ts';
import { BLOB, FLOAT, INTEGER, NULL, OK } from './sqlite/api.ts';
import { sqlite } from './sqlite/library.ts';
import { StatementIterator } from './statement-iterator.ts';
import { type Statement, statementOf } from './statement.ts';

const READ_ONLY = 'Property queryString is read only';
const COLUMN_TYPES: Partial<Record<number, [name: string, type: number]>> = {
  [NULL]: ['null', PARAM.NULL],
  [INTEGER]: ['integer', PARAM.INT],
  [FLOAT]: ['double', PARAM.STR],
};

/** What all of PDO's objects have in common. */
export const UNCOMPARABLE: ClassHandlers = {
  uncloneable: true,
  compare: (left, right) => (left instanceof PhpObject && right instanceof PhpObject ? 1 : undefined),
};

/** Most methods start by forgetting the last error. */
function cleared(self: PhpObject): Statement {
  const statement = statementOf(self);
  statement.sqlState = NO_ERROR;
  return statement;
}

/** If the arguments are wrong, the mode is PDO::FETCH_BOTH from then on. */
export function setFetchMode(statement: Statement, mode: number, args: Value[], position: number): void {
  const { target, args: oldArgs } = statement.plan;
  statement.plan = plainPlan(FETCH.BOTH);
  releaseAll([target, oldArgs]);
  const plan = lastingPlan(mode, args, position);
  statement.plan = { ...plan, target: retain(plan.target), args: retain(plan.args) };
}

function describeColumn(statement: Statement, column: number): Value {
  const library = sqlite();
  const { c } = library;
  const { handle } = statement;
  if (handle === 0 || !statement.isExecuted) return false;
  if (column >= statement.columnCount) return failed(statement);
  const stored = c.sqlite3_column_type(handle, column);
  const [name, type] = COLUMN_TYPES[stored] ?? ['string', PARAM.STR];
  const declared = library.readOptionalText(c.sqlite3_column_decltype(handle, column));
  const table = library.readOptionalText(c.sqlite3_column_table_name(handle, column));
  return recordOf({
    native_type: name,
    pdo_type: type,
    ...(declared === null ? {} : { 'sqlite:decl_type': declared }),
    ...(table === null ? {} : { table }),
    flags: listOf(stored === BLOB ? ['blob'] : []),
    name: statement.describeColumns()[column],
    len: -1,
    precision: 0,
  });
}

function dumpParameters({ sql, parameters }: Statement): void {
  // PHP prints through a stream of its own.
  request.nextResourceId++;
  echo(`SQL: [${sql.length}] ${sql}\nParams:  ${parameters.size}\n`);
  for (const { name, position, type } of parameters.values()) {
    echo(name === null ? `Key: Position #${position}:\n` : `Key: Name: [${name.length}] ${name}\n`);
    echo(`paramno=${position}\nname=[${name?.length ?? 0}] "${name ?? ''}"\nis_param=1\nparam_type=${type}\n`);
  }
}

function getAttribute(statement: Statement, attribute: number): Value {
  const { c } = sqlite();
  if (attribute === ATTR.EMULATE_PREPARES) return false;
  if (attribute === SQLITE_ATTR.READONLY_STATEMENT) return c.sqlite3_stmt_readonly(statement.handle) !== 0;
  if (attribute === SQLITE_ATTR.BUSY_STATEMENT) return c.sqlite3_stmt_busy(statement.handle) !== 0;
  if (attribute === SQLITE_ATTR.EXPLAIN_STATEMENT) return c.sqlite3_stmt_isexplain(statement.handle);
  return refused(statement, 'IM001', "driver doesn't support getting that attribute");
}

function setExplainMode({ connection, handle }: Statement, mode: Value): boolean {
  if (!isInt(mode)) throw phpError('TypeError', `explain mode must be of type int, ${valueName(mode)} given`);
  if (mode < 0 || mode > 2) {
    throw phpError('ValueError', 'explain mode must be one of the Pdo\\Sqlite::EXPLAIN_MODE_* constants');
  }
  return connection.run((c) => c.sqlite3_stmt_explain(handle, Number(mode))) === OK;
}

builtinClass('class PDOStatement implements IteratorAggregate')
  .notSerializable()
  .members('public string $queryString;')
  .handlers({
    ...UNCOMPARABLE,
    writeProperty: (self, name) =>
      name === 'queryString' && peekProperty(self, name) !== undefined && refuse(READ_ONLY),
    unsetProperty: (_, name) => name === 'queryString' && refuse(READ_ONLY),
    iterate(self, byRef) {
      if (!self.cls.methods.get('getiterator')!.isBuiltin) return undefined;
      return byRef
        ? refuse('An iterator cannot be used with foreach by reference')
        : new StatementIterator(self, false);
    },
  })
  .method(
    'public function bindColumn(string|int $column, mixed &$var, int $type = PDO::PARAM_STR, int $maxLength = 0, mixed $driverOptions = null): ~bool',
    (self, column, variable, type, maxLength, options) =>
      bindColumn(statementOf(self), newBinding(column, variable, type, options), maxLength),
  )
  .method(
    'public function bindParam(string|int $param, mixed &$var, int $type = PDO::PARAM_STR, int $maxLength = 0, mixed $driverOptions = null): ~bool',
    (self, parameter, variable, type, maxLength, options) =>
      bindParameter(statementOf(self), newBinding(parameter, variable, type, options), maxLength),
  )
  .method(
    'public function bindValue(string|int $param, mixed $value, int $type = PDO::PARAM_STR): ~bool',
    (self, parameter, value, type) => bindParameter(statementOf(self), newBinding(parameter, value, type)),
  )
  .method('public function closeCursor(): ~bool', (self) => {
    const statement = cleared(self);
    statement.reset();
    statement.isExecuted = false;
    return true;
  })
  .method('public function columnCount(): ~int', (self) => statementOf(self).columnCount)
  .method('public function debugDumpParams(): ~?bool', (self) => dumpParameters(statementOf(self)))
  .method('public function errorCode(): ~?string', (self) => statementOf(self).sqlState || null)
  .method('public function errorInfo(): ~array', (self) => errorInfo(statementOf(self)))
  .method('public function execute(?array $params = null): ~bool', (self, values) => {
    const statement = cleared(self);
    if (values !== null) replaceParameters(statement, values);
    return (sendParameters(statement) && statement.execute()) || reportError(statement);
  })
  .method(
    'public function fetch(int $mode = PDO::FETCH_DEFAULT, int $cursorOrientation = PDO::FETCH_ORI_NEXT, int $cursorOffset = 0): ~mixed',
    (self, mode) => {
      const { plan } = cleared(self);
      const row = fetchRow(self, { ...plan, mode: checkedMode(mode, plan.mode, 1, false) });
      return row === undefined ? false : row;
    },
  )
  .method('public function fetchAll(int $mode = PDO::FETCH_DEFAULT, mixed ...$args): ~array', (self, mode, ...args) => {
    const plan = planForAll(statementOf(self).plan, mode, args);
    cleared(self);
    return fetchAll(self, plan);
  })
  .method('public function fetchColumn(int $column = 0): ~mixed', (self, column) => {
    const statement = cleared(self);
    return advance(statement) ? fetchValue(statement, column) : reportError(statement);
  })
  .method(
    'public function fetchObject(?string $class = "stdClass", array $constructorArgs = []): ~object|false',
    (self, name, args) => {
      const cls = findClass(name ?? 'stdClass');
      if (cls === null) throw argumentTypeError(1, `must be a valid class name, ${name} given`);
      cleared(self);
      return fetchRow(self, { ...plainPlan(FETCH.CLASS), cls, args: constructorArguments(cls, args, 2) }) ?? false;
    },
  )
  .method('public function getAttribute(int $name): ~mixed', (self, name) => getAttribute(cleared(self), name))
  .method('public function getColumnMeta(int $column): ~array|false', (self, column) => {
    statementOf(self);
    if (column < 0) throw argumentValueError(1, 'must be greater than or equal to 0');
    return describeColumn(cleared(self), column);
  })
  .method('public function nextRowset(): ~bool', (self) =>
    refused(statementOf(self), 'IM001', 'driver does not support multiple rowsets'),
  )
  .method('public function rowCount(): ~int', (self) => statementOf(self).rowCount)
  .method('public function setAttribute(int $attribute, mixed $value): ~bool', (self, attribute, value) => {
    const statement = cleared(self);
    return attribute === SQLITE_ATTR.EXPLAIN_STATEMENT && setExplainMode(statement, value);
  })
  .method('public function setFetchMode(int $mode, mixed ...$args): ~true', (self, mode, ...args) => {
    const statement = statementOf(self);
    if (statement.isFetching) refuse('Cannot change default fetch mode while fetching');
    setFetchMode(statement, mode, args, 1);
    return true;
  })
  .method('public function getIterator(): Iterator', (self) => newInternalIterator(new StatementIterator(self, true)));
