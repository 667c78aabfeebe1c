// The class Pdo\Sqlite, and the older names that any PDO on SQLite has for three of its methods.
import type { Callable } from '../../runtime/calls/callable.ts';
import { PhpFunction } from '../../runtime/calls/function.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import type { BuiltinFunction, NativeBody } from '../../runtime/natives/builtin-registry.ts';
import { lacks } from '../../runtime/natives/lacking.ts';
import { request } from '../../runtime/request.ts';
import { requireClass } from '../../runtime/symbols/lookup.ts';
import type { PhpObject } from '../../values/object.ts';
import { builtinClass } from '../declare.ts';
import { openBlob } from './blob.ts';
import { connectionOf } from './connection.ts';
import { SQLITE_CONSTANTS } from './constants.ts';
import { addRoutine, setAuthorizer } from './routines.ts';
import { OPEN_READ_WRITE } from './sqlite/api.ts';

function createFunction(self: PhpObject, name: string, body: Callable, argumentCount: number, flags: number): boolean {
  return addRoutine(connectionOf(self), { kind: 'function', name, argumentCount, callables: [body] }, flags);
}

function createAggregate(self: PhpObject, name: string, step: Callable, end: Callable, argumentCount: number): boolean {
  return addRoutine(connectionOf(self), { kind: 'aggregate', name, argumentCount, callables: [step, end] });
}

function createCollation(self: PhpObject, name: string, compare: Callable): boolean {
  return addRoutine(connectionOf(self), { kind: 'collation', name, argumentCount: 2, callables: [compare] });
}

function olderMethod(what: string, parameters: string, body: (...args: never[]) => boolean): BuiltinFunction {
  const name = `sqliteCreate${what}`;
  const attribute = `#[Deprecated(since: '8.5', message: 'use Pdo\\Sqlite::create${what}() instead')]`;
  return { name, signature: `${attribute} ${name}(string $name, ${parameters}): bool`, body: body as NativeBody };
}

const OLDER_METHODS = [
  olderMethod('Function', 'callable $callback, int $numArgs = -1, int $flags = 0', createFunction),
  olderMethod('Aggregate', 'callable $step, callable $finalize, int $numArgs = -1', createAggregate),
  olderMethod('Collation', 'callable $callback', createCollation),
];

/** The class does not list these, and only an object that is connected has them. */
export function driverMethod(self: PhpObject, key: string): PhpFunction | undefined {
  const declared = OLDER_METHODS.find(({ name }) => name.toLowerCase() === key);
  if (declared === undefined || self.native === null) return undefined;
  return new PhpFunction(request.compiler.builtinSignature(declared), requireClass('PDO'));
}

builtinClass('class Pdo\\Sqlite extends PDO')
  .strictProperties()
  .notSerializable()
  .members(SQLITE_CONSTANTS)
  .method(
    'public function createAggregate(string $name, callable $step, callable $finalize, int $numArgs = -1): bool',
    createAggregate,
  )
  .method('public function createCollation(string $name, callable $callback): bool', createCollation)
  .method(
    'public function createFunction(string $function_name, callable $callback, int $num_args = -1, int $flags = 0): bool',
    createFunction,
  )
  .method('public function loadExtension(string $name): void', (_, name) => {
    throw name === '' ? argumentValueError(1, 'must not be empty') : lacks("a way to load SQLite's native extensions");
  })
  .method(
    'public function openBlob(string $table, string $column, int64 $rowid, ?string $dbname = "main", int $flags = Pdo\\Sqlite::OPEN_READONLY)',
    (self, table, column, rowId, database, flags) =>
      openBlob(
        connectionOf(self),
        { database: database ?? 'main', table, column, rowId },
        (flags & OPEN_READ_WRITE) !== 0,
      ),
  )
  .method('public function setAuthorizer(?callable $callback): void', (self, authorizer) =>
    setAuthorizer(connectionOf(self), authorizer),
  );
