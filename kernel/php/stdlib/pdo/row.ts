// PDORow, which PDO::FETCH_LAZY gives.
import { put } from '../../heap/elements.ts';
import { pooled } from '../../heap/pool.ts';
import { phpError, refuse } from '../../runtime/errors/exceptions.ts';
import { getProperty } from '../../runtime/objects/properties.ts';
import { storedProperties } from '../../runtime/objects/property-table.ts';
import { toBool, toStr } from '../../runtime/operators/conversions.ts';
import type { PhpArray } from '../../values/array.ts';
import { parseNumeric } from '../../values/numbers.ts';
import type { PhpObject } from '../../values/object.ts';
import { isInt, type Value } from '../../values/value.ts';
import { builtinClass } from '../declare.ts';
import { fetchValue, type LazyRow } from './fetching.ts';
import { UNCOMPARABLE } from './statement-class.ts';
import { statementOf } from './statement.ts';

function ownerOf(row: PhpObject): PhpObject {
  return (row.native as LazyRow).owner;
}

/** By number or by name. Undefined if there is no such column. */
function columnOf(row: PhpObject, name: string): Value | undefined {
  const statement = statementOf(ownerOf(row));
  const number = parseNumeric(name);
  const column = isInt(number) ? Number(number) : statement.describeColumns().indexOf(name);
  return column >= 0 && column < statement.columnCount ? fetchValue(statement, column) : undefined;
}

function read(row: PhpObject, name: string): Value {
  return name === 'queryString' ? getProperty(ownerOf(row), name, null) : (columnOf(row, name) ?? null);
}

function has(row: PhpObject, name: string, checkEmpty: boolean): boolean {
  const value = columnOf(row, name) ?? null;
  return checkEmpty ? toBool(value) : value !== null;
}

function describe(row: PhpObject): PhpArray {
  const statement = statementOf(ownerOf(row));
  const properties = pooled(storedProperties(ownerOf(row)).copy());
  statement.describeColumns().forEach((name, column) => {
    if (name !== 'queryString') put(properties, name, fetchValue(statement, column));
  });
  return properties;
}

builtinClass('final class PDORow')
  .strictProperties()
  .notSerializable()
  .members('public string $queryString;')
  .handlers({
    ...UNCOMPARABLE,
    create() {
      throw phpError('PDOException', 'You may not create a PDORow manually');
    },
    propertiesFor: (row, purpose) => (purpose === 'debug' ? describe(row) : undefined),
    readProperty: read,
    hasProperty: has,
    writeProperty: () => refuse('Cannot write to PDORow property'),
    unsetProperty: () => refuse('Cannot unset PDORow property'),
    readDimension: (row, offset) =>
      offset === undefined ? refuse('Cannot append to PDORow offset') : read(row, toStr(offset)),
    // A column that is asked for by its number is set even if it is null.
    hasDimension: (row, offset, checkEmpty) =>
      isInt(offset) && !checkEmpty ? columnOf(row, toStr(offset)) !== undefined : has(row, toStr(offset), checkEmpty),
    writeDimension: (_, offset) => refuse(`Cannot ${offset === undefined ? 'append' : 'write'} to PDORow offset`),
    unsetDimension: () => refuse('Cannot unset PDORow offset'),
  });
