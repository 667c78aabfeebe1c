import { writableArray } from '../../../heap/elements.ts';
import { keep } from '../../../heap/pool.ts';
import { notePossibleRoot } from '../../../heap/release.ts';
import type { Callable } from '../../../runtime/calls/callable.ts';
import type { Journal } from '../../../runtime/coroutines/journal.ts';
import { resumable } from '../../../runtime/coroutines/resumable.ts';
import { phpError, throwIfPending } from '../../../runtime/errors/exceptions.ts';
import { PhpArray } from '../../../values/array.ts';
import { PhpObject } from '../../../values/object.ts';
import { pace } from '../../../values/pacing.ts';
import type { HeldKey, Ref, Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { Table, TableCursor } from './table.ts';

interface Walk {
  callback: Callable;
  extra: Value[];
  /** The arrays that a recursive walk is inside. Null for a flat walk. */
  path: Set<PhpArray> | null;
}

builtin(
  'array_walk(object|array &$array, callable $callback, mixed $arg = UNKNOWN): true',
  resumable((journal, variable, callback, arg) =>
    walk(journal, variable, { callback, extra: arg === undefined ? [] : [arg], path: null }),
  ),
);

builtin(
  'array_walk_recursive(object|array &$array, callable $callback, mixed $arg = UNKNOWN): true',
  resumable((journal, variable, callback, arg) =>
    walk(journal, variable, { callback, extra: arg === undefined ? [] : [arg], path: journal.once(() => new Set()) }),
  ),
);

function walk(journal: Journal, variable: Ref, how: Walk): true {
  const cursor = journal.once(() => new TableCursor({ keepsPosition: false }));
  const step = (): boolean => {
    const entry = journal.once(() => takeEntry(variable, cursor));
    if (entry !== null) visitElement(journal, ...entry, how);
    return entry !== null;
  };
  journal.finally(
    () => {
      for (const turn = journal.turns(); journal.scoped(step); turn.next()) throwIfPending();
    },
    () => cursor.close(),
  );
  return true;
}

/** Pooled. The callback may put anything in the variable, so it is read anew for each step. */
function takeEntry(variable: Ref, cursor: TableCursor): [Ref, HeldKey] | null {
  pace();
  const table = writableTable(variable);
  const position = table.skipHoles(cursor.positionIn(table));
  if (position >= table.end) return null;
  const element = table.refAt(position);
  cursor.moveTo(table, table.skipHoles(position + 1));
  return [keep(element), keep(table.heldKeyAt(position))];
}

function writableTable(variable: Ref): Table {
  if (variable.value instanceof PhpArray) return new Table(writableArray(variable));
  if (variable.value instanceof PhpObject) return new Table(variable.value);
  throw phpError('TypeError', 'Iterated value is no longer an array or object');
}

function enter(element: Ref, path: Set<PhpArray>): PhpArray {
  const nested = writableArray(element);
  if (path.has(nested)) throw phpError('Error', 'Recursion detected');
  path.add(nested);
  return nested;
}

function visitElement(journal: Journal, element: Ref, key: HeldKey, how: Walk): void {
  const { path } = how;
  if (path === null || !journal.recall(element.value instanceof PhpArray)) {
    journal.call(how.callback, element, key, ...how.extra);
    return;
  }
  const nested = journal.once(() => enter(element, path));
  walk(journal, element, how);
  path.delete(nested);
  notePossibleRoot(element);
}
