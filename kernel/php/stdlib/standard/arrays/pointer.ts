// The internal pointer, which objects have as well.
import { writableArray } from '../../../heap/elements.ts';
import { keep } from '../../../heap/pool.ts';
import { deprecatedInFunction } from '../../../runtime/errors/diagnostics.ts';
import { currentFunctionName } from '../../../runtime/natives/native-frame.ts';
import { PhpArray } from '../../../values/array.ts';
import { extrasOf, PhpObject } from '../../../values/object.ts';
import { deref, type Ref, type Value } from '../../../values/value.ts';
import { builtin } from '../../declare.ts';
import { lastPositionIn } from './copying.ts';
import { Table } from './table.ts';

function tableOf(subject: PhpArray | PhpObject): Table {
  if (subject instanceof PhpObject) {
    deprecatedInFunction(`Calling ${currentFunctionName()}() on an object is deprecated`);
  }
  return new Table(subject);
}

function pointerOf({ owner }: Table): number {
  return owner instanceof PhpArray ? owner.pointer : (owner.extras?.pointer ?? 0);
}

function currentPlace(table: Table): number {
  const position = table.skipHoles(pointerOf(table));
  if (table.owner instanceof PhpObject) extrasOf(table.owner).pointer = position;
  return position;
}

function valueAt(table: Table, position: number): Value {
  return position < table.end ? deref(table.slotAt(position)!) : false;
}

/** The last element's position before this one, or the end. */
function placeBefore(table: Table, position: number): number {
  do position--;
  while (position >= 0 && table.slotAt(position) === undefined);
  return position < 0 ? table.end : position;
}

function move(variable: Ref, destination: (table: Table, position: number) => number): Value {
  const subject = variable.value;
  if (subject instanceof PhpArray && subject.size === 0) return false;
  const table = tableOf(subject instanceof PhpObject ? keep(subject) : writableArray(variable));
  const position = destination(table, table.skipHoles(pointerOf(table)));
  const holder = table.owner instanceof PhpArray ? table.owner : extrasOf(table.owner);
  holder.pointer = position;
  return valueAt(table, position);
}

builtin('reset(object|array &$array): mixed', (variable) => {
  const subject = variable.value;
  // An array whose pointer stays where it is need not be separated.
  if (subject instanceof PhpArray && subject.pointer === 0) return valueAt(new Table(subject), subject.skipHoles(0));
  return move(variable, (table) => table.skipHoles(0));
});

builtin('end(object|array &$array): mixed', (variable) =>
  move(variable, (table) =>
    table.owner instanceof PhpArray ? lastPositionIn(table.owner) : placeBefore(table, table.end),
  ),
);

builtin('next(object|array &$array): mixed', (variable) =>
  move(variable, (table, position) => (position < table.end ? table.skipHoles(position + 1) : position)),
);

builtin('prev(object|array &$array): mixed', (variable) =>
  move(variable, (table, position) => (position < table.end ? placeBefore(table, position) : position)),
);

builtin(
  'current(object|array $array): mixed',
  (subject) => {
    const table = tableOf(subject);
    return valueAt(table, currentPlace(table));
  },
  { aliases: ['pos'] },
);

builtin('key(object|array $array): string|int|null', (subject) => {
  const table = tableOf(subject);
  const position = currentPlace(table);
  return position < table.end ? table.heldKeyAt(position) : null;
});
