import { writableArray } from '../../../heap/elements.ts';
import { keep, scoped } from '../../../heap/pool.ts';
import type { Callable } from '../../../runtime/calls/callable.ts';
import { call } from '../../../runtime/calls/calls.ts';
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

builtin('array_walk(object|array &$array, callable $callback, mixed $arg = UNKNOWN): true', (variable, callback, arg) =>
  walk(variable, { callback, extra: arg === undefined ? [] : [arg], path: null }),
);

builtin(
  'array_walk_recursive(object|array &$array, callable $callback, mixed $arg = UNKNOWN): true',
  (variable, callback, arg) => walk(variable, { callback, extra: arg === undefined ? [] : [arg], path: new Set() }),
);

/** The callback may put anything in the variable, so it is read anew for each step. */
function walk(variable: Ref, how: Walk): true {
  const cursor = new TableCursor({ keepsPosition: false });
  try {
    for (;;) {
      pace();
      const table = writableTable(variable);
      const position = table.skipHoles(cursor.positionIn(table));
      if (position >= table.end) return true;
      const element = table.refAt(position);
      cursor.moveTo(table, table.skipHoles(position + 1));
      scoped(() => visitElement(keep(element), keep(table.heldKeyAt(position)), how));
      throwIfPending();
    }
  } finally {
    cursor.close();
  }
}

function writableTable(variable: Ref): Table {
  if (variable.value instanceof PhpArray) return new Table(writableArray(variable));
  if (variable.value instanceof PhpObject) return new Table(variable.value);
  throw phpError('TypeError', 'Iterated value is no longer an array or object');
}

function visitElement(element: Ref, key: HeldKey, how: Walk): void {
  if (how.path === null || !(element.value instanceof PhpArray)) {
    call(how.callback, element, key, ...how.extra);
    return;
  }
  const nested = writableArray(element);
  if (how.path.has(nested)) throw phpError('Error', 'Recursion detected');
  how.path.add(nested);
  walk(element, how);
  how.path.delete(nested);
}
