// SQL functions, aggregates, collations and the authorizer that are written in PHP.
import { newRef, replaced } from '../../heap/elements.ts';
import { pooled, scoped } from '../../heap/pool.ts';
import { type Callable, releaseCallable, retainCallable } from '../../runtime/calls/callable.ts';
import { call } from '../../runtime/calls/calls.ts';
import { phpError } from '../../runtime/errors/exceptions.ts';
import { currentFunctionName } from '../../runtime/natives/native-frame.ts';
import { valueName } from '../../values/type-names.ts';
import { isInt, type Ref, retain, type Value } from '../../values/value.ts';
import { type Connection, connections, type Routine } from './connection.ts';
import { OK, type Pointer, UTF8 } from './sqlite/api.ts';
import { callback, sqlite } from './sqlite/library.ts';
import { argumentValue, setResult } from './values.ts';

const [ALLOW, DENY, IGNORE] = [0, 1, 2];

/** Null once its connection has let go of it. */
function findRoutine(number: number): { connection: Connection; callables: Callable[] } | null {
  for (const connection of connections().open.values()) {
    const routine = connection.routines.byNumber.get(number);
    if (routine !== undefined) return { connection, callables: routine.callables };
  }
  return null;
}

/** Runs PHP code for SQLite, unless a fatal error is waiting for SQLite to return. */
function inPhp<Result>(body: () => Result): Result | undefined {
  const library = sqlite();
  if (library.hasFailed) return undefined;
  if (library.isStackFull) throw new RangeError('Maximum call stack size exceeded');
  return scoped(body);
}

function argumentsAt(start: Pointer, count: number): Value[] {
  return Array.from({ length: count }, (_, index) => argumentValue(sqlite().getInt(start + 4 * index)));
}

/** If there is no result, the statement fails, with an empty message as in PHP. */
function answer(context: Pointer, compute: () => Value | undefined): void {
  const library = sqlite();
  const deliver = (): boolean => {
    const result = compute();
    if (result !== undefined) setResult(context, result);
    return result !== undefined;
  };
  if (!library.shielded(() => inPhp(deliver), false)) library.c.sqlite3_result_error(context, library.result, 0);
}

const callFunction = callback('v(iii)', 0, (context: Pointer, count: number, start: Pointer) =>
  answer(context, () => {
    const routine = findRoutine(sqlite().c.sqlite3_user_data(context));
    return routine === null ? undefined : call(routine.callables[0], ...argumentsAt(start, count));
  }),
);

/** Each call gets the value so far, by reference, and its own number. */
function nextTurn({ aggregates }: Connection, key: Pointer): [value: Ref, number: number] {
  if (!aggregates.has(key)) aggregates.set(key, { value: retain(newRef(null)), rows: 0 });
  const aggregate = aggregates.get(key)!;
  return [aggregate.value, ++aggregate.rows];
}

const stepAggregate = callback('v(iii)', 0, (context: Pointer, count: number, start: Pointer) =>
  inPhp(() => {
    const { c } = sqlite();
    const routine = findRoutine(c.sqlite3_user_data(context));
    if (routine === null) return;
    const [soFar, number] = nextTurn(routine.connection, c.sqlite3_aggregate_context(context, 1));
    const next = call(routine.callables[0], soFar, number, ...argumentsAt(start, count));
    soFar.value = replaced(soFar.value, next);
  }),
);

const finishAggregate = callback('v(i)', 0, (context: Pointer) => {
  const { c } = sqlite();
  const routine = findRoutine(c.sqlite3_user_data(context));
  const key = c.sqlite3_aggregate_context(context, 1);
  answer(context, () => {
    if (routine === null) return undefined;
    const [soFar, number] = nextTurn(routine.connection, key);
    routine.connection.aggregates.delete(key);
    return call(routine.callables[1], pooled(soFar), number);
  });
  // After a fatal error it is still there, and SQLite will use its address again.
  routine?.connection.aggregates.delete(key);
});

function wrongResult(className: string, callbackName: string, expected: string): Error {
  return phpError(
    className,
    `${currentFunctionName()}(): Return value of the ${callbackName} callback must ${expected}`,
  );
}

function intResult(result: Value, callbackName: string): number {
  if (isInt(result)) return Number(result);
  throw wrongResult('TypeError', callbackName, `be of type int, ${valueName(result)} returned`);
}

const collate = callback(
  'i(iiiii)',
  0,
  (number: number, leftLength: number, left: Pointer, rightLength: number, right: Pointer) =>
    inPhp(() => {
      const routine = findRoutine(number);
      if (routine === null) return 0;
      const texts = [sqlite().readText(left, leftLength), sqlite().readText(right, rightLength)];
      return Math.sign(intResult(call(routine.callables[0], ...texts), 'collation'));
    }) ?? 0,
);

const authorize = callback(
  'i(iiiiii)',
  DENY,
  (db: Pointer, action: number, ...details: Pointer[]) =>
    inPhp(() => {
      const authorizer = connections().open.get(db)?.routines.authorizer;
      if (!authorizer) return ALLOW;
      const texts = details.map((detail) => sqlite().readOptionalText(detail));
      const verdict = intResult(call(authorizer, action, ...texts), 'authorizer');
      if ([ALLOW, DENY, IGNORE].includes(verdict)) return verdict;
      throw wrongResult(
        'ValueError',
        'authorizer',
        'be one of Pdo\\Sqlite::OK, Pdo\\Sqlite::DENY, or Pdo\\Sqlite::IGNORE',
      );
    }) ?? DENY,
);

export function addRoutine({ handle, routines }: Connection, routine: Routine, flags = 0): boolean {
  const library = sqlite();
  const { c } = library;
  const { kind, name, argumentCount, callables } = routine;
  const number = ++connections().lastRoutineNumber;
  const [whole, step, finish] =
    kind === 'aggregate'
      ? [0, library.pointerTo(stepAggregate), library.pointerTo(finishAggregate)]
      : [library.pointerTo(callFunction), 0, 0];
  const code = library.withText(name, (text) =>
    kind === 'collation'
      ? c.sqlite3_create_collation(handle, text, UTF8, number, library.pointerTo(collate))
      : c.sqlite3_create_function(handle, text, argumentCount, flags | UTF8, number, whole, step, finish),
  );
  if (code === OK) routines.byNumber.set(number, { ...routine, callables: callables.map(retainCallable) });
  return code === OK;
}

export function setAuthorizer({ handle, routines }: Connection, authorizer: Callable | null): void {
  const previous = routines.authorizer;
  routines.authorizer = authorizer && retainCallable(authorizer);
  sqlite().c.sqlite3_set_authorizer(handle, authorizer === null ? 0 : sqlite().pointerTo(authorize), handle);
  if (previous !== null) releaseCallable(previous);
}
