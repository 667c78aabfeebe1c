// Values and variables that are bound to a statement's parameters, and variables that are bound to its columns.
import { replaced } from '../../heap/elements.ts';
import { pooled, scoped } from '../../heap/pool.ts';
import { throwIfPending } from '../../runtime/errors/exceptions.ts';
import { argumentValueError } from '../../runtime/natives/argument-errors.ts';
import { toBool, toInt, toStr } from '../../runtime/operators/conversions.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Visitor } from '../../values/children.ts';
import { Resource } from '../../values/resource.ts';
import { deref, isInt, Ref, retain, type Value } from '../../values/value.ts';
import { Stream } from '../standard/streams/stream.ts';
import { PARAM } from './constants.ts';
import { noteError, refused } from './errors.ts';
import { OK } from './sqlite/api.ts';
import { sqlite } from './sqlite/library.ts';
import type { Statement } from './statement.ts';
import { bindValue, textIn } from './values.ts';

const TYPE_BITS = 0xffff;
const MOST_POSITIONS = 2 ** 31 - 2;

export interface Binding {
  name: string | null;
  /** From 0, or −1 while only the name is known. */
  position: number;
  type: number;
  /** Both are owned. */
  slot: Value | Ref;
  driverOptions: Value;
}

type Bindings = Map<string | number, Binding>;

export function visitBindings(bindings: Bindings, label: string, visit: Visitor): void {
  for (const { name, position, slot, driverOptions } of bindings.values()) {
    visit(slot, 'internal', `${label} ${name ?? position + 1}`);
    visit(driverOptions, 'internal', 'driver options');
  }
}

/** Its values are still borrowed. `target` is the first argument of `bindValue()` and its like. */
export function newBinding(target: Value, slot: Value | Ref, type: number, driverOptions: Value = null): Binding {
  const name = textIn(target);
  if (name === '') throw argumentValueError(1, 'must not be empty');
  const position = name === null ? Number(toInt(target)) - 1 : -1;
  if (name === null && position < 0) throw argumentValueError(1, 'must be greater than or equal to 1');
  return { name, position, type: type | 0, slot, driverOptions };
}

/** PDO writes to a bound variable behind PHP's back, whatever type it is declared with. */
export function overwrite(binding: Binding, value: Value): void {
  const { slot } = binding;
  if (slot instanceof Ref) slot.value = replaced(slot.value, value);
  else binding.slot = replaced(slot, value);
}

function drop(bindings: Bindings, key: string | number): void {
  const binding = bindings.get(key);
  bindings.delete(key);
  pooled(binding?.slot);
  pooled(binding?.driverOptions);
}

/** The conversion that PDO makes at once. The driver makes the others as the statement is executed. */
function convertedEarly(value: Value, type: number, maxLength: number): Value {
  if (type === PARAM.STR && maxLength <= 0 && value !== null && textIn(value) === null) return toStr(value);
  if (type === PARAM.INT && typeof value === 'boolean') return Number(value);
  return type === PARAM.BOOL && isInt(value) ? toBool(value) : value;
}

function add(bindings: Bindings, binding: Binding, maxLength: number): void {
  const value = deref(binding.slot);
  const converted = convertedEarly(value, binding.type & TYPE_BITS, maxLength);
  retain(binding.slot);
  retain(binding.driverOptions);
  if (converted !== value) overwrite(binding, converted);
  drop(bindings, binding.position);
  const key = binding.name ?? binding.position;
  const previous = bindings.get(key);
  bindings.set(key, binding);
  pooled(previous?.slot);
  pooled(previous?.driverOptions);
}

export function bindParameter({ parameters }: Statement, binding: Binding, maxLength = 0): true {
  if (binding.name?.startsWith(':') === false) binding.name = `:${binding.name}`;
  add(parameters, binding, maxLength);
  return true;
}

export function bindColumn(statement: Statement, binding: Binding, maxLength: number): true {
  const { name } = binding;
  if (name !== null && statement.columnNames !== null) {
    binding.position = statement.columnNames.indexOf(name);
    if (binding.position < 0) {
      refused(statement, 'HY000', `Did not find column name '${name}' in the defined columns; it will not be bound`);
    }
  }
  add(statement.boundColumns, binding, maxLength);
  return true;
}

/** For the array that `execute()` is given. */
export function replaceParameters(statement: Statement, values: PhpArray): void {
  scoped(() => [...statement.parameters.keys()].forEach((key) => drop(statement.parameters, key)));
  for (const [key, slot] of values.slots()) {
    const [name, position] = typeof key === 'string' ? [key, -1] : [null, Number(key)];
    bindParameter(statement, { name, position, type: PARAM.STR, slot, driverOptions: null });
  }
}

/** Undefined if it cannot be sent. */
function valueToSend(statement: Statement, value: Value, type: number): Value | undefined {
  if (value === null) return null;
  if (type === PARAM.INT || type === PARAM.BOOL) return toInt(value);
  if (type !== PARAM.LOB || !(value instanceof Resource)) return textIn(value) === null ? toStr(value) : value;
  if (value.state instanceof Stream) return value.state.readAll();
  refused(statement, 'HY105', 'Expected a stream resource');
  return undefined;
}

function send(statement: Statement, binding: Binding): boolean {
  const { handle } = statement;
  const type = binding.type & TYPE_BITS;
  if (binding.position === -1 && binding.name !== null) {
    binding.position =
      sqlite().withText(binding.name, (name) => sqlite().c.sqlite3_bind_parameter_index(handle, name)) - 1;
  }
  if (type === PARAM.STMT) return false;
  const value = type === PARAM.NULL ? null : valueToSend(statement, deref(binding.slot), type);
  if (value === undefined) return false;
  throwIfPending();
  if (value !== null && value !== deref(binding.slot)) overwrite(binding, value);
  const position = Math.max(Math.min(binding.position, MOST_POSITIONS) + 1, 0);
  return bindValue(handle, position, value, type === PARAM.LOB) === OK || noteError(statement);
}

export function sendParameters(statement: Statement): boolean {
  statement.abandonRows();
  return [...statement.parameters].every(
    // A value's __toString() may have bound another in this one's place.
    ([key, binding]) => statement.parameters.get(key) !== binding || send(statement, binding),
  );
}
