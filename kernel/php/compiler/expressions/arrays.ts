// Array literals that are built at run time.
import type { ArrayItem, ArrayLiteral, Expression } from '../../syntax/ast.ts';
import { descendantsOf } from '../../syntax/walk.ts';
import { shapeOf } from '../../values/array.ts';
import { stringKey } from '../../values/keys.ts';
import { capacityFor, HASHED, type Layout, NO_TABLE, PACKED } from '../../values/table.ts';
import { CHECK, DRAIN, located, SYNC } from '../code/control.ts';
import { type Js, js, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import type { InstructionCode } from '../code/instruction.ts';
import {
  constantOf,
  isCountedType,
  Local,
  NULL,
  type Operand,
  peek,
  read,
  type Temp,
  UNDEFINED,
} from '../code/operands.ts';
import { freeCode, takeCode } from '../code/ownership.ts';
import { VALUE } from '../code/registers.ts';
import { list, run, statements, store } from '../code/syntax.ts';
import { isUnset } from '../code/value-tests.ts';
import { withoutDeadBranches } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileExpression } from './expression.ts';
import { checkWritable, compileReference } from './places.ts';

/** A variable that is not set gets its own warning, and none for being null. */
function keyOf(key: Operand | null): Js {
  if (key === null) return UNDEFINED;
  return key instanceof Local ? js`(${isUnset(key.slot)} ? (${read(key)}, '') : ${read(key)})` : key;
}

function addItemCode(array: Temp, key: Operand | null, value: Operand, isPlain: boolean): InstructionCode {
  return (optimizer) => {
    const take = takeCode(optimizer?.view(value) ?? value, VALUE, NOTHING, optimizer !== null);
    if (!isPlain) {
      return statements(take, SYNC, run(rt.addLiteralItem(array, keyOf(key), VALUE)), DRAIN, freeCode(key), CHECK);
    }
    const add = key === null ? js`${array}.append(value);` : js`${array}.insert(${read(key)}, value);`;
    return statements(take, add, value instanceof Local ? CHECK : NOTHING);
  };
}

function compileValue(c: FunctionCompiler, node: Expression): Operand {
  return compileExpression(c, withoutDeadBranches(node, c.context));
}

function compileItem(c: FunctionCompiler, item: ArrayItem): [key: Operand | null, value: Operand] {
  const key = item.key && compileExpression(c, item.key);
  if (item.byRef) checkWritable(c, item.value);
  return [key, item.byRef ? compileReference(c, item.value) : compileValue(c, item.value)];
}

function startArray(c: FunctionCompiler, array: Temp, layout: Layout, room: number): void {
  const made = rt.PhpArray.create(js`[]`, layout, capacityFor(room));
  c.emit('INIT_ARRAY', store(array, located(made)), { results: [array] });
}

const CALLING = new Set(['call', 'methodCall', 'staticCall', 'new', 'pipe', 'include', 'clone']);

function hasCall(node: Expression): boolean {
  return descendantsOf(node, ({ kind }) => kind !== 'closure').some(({ kind }) => CALLING.has(kind));
}

/** Each item waits in a temporary, and so takes a field of the frame. */
const MOST_ITEMS_AT_ONCE = 12;

/** A short list, or a record with distinct names, is made in one step once its values are known. Otherwise null. */
function compileAtOnce(c: FunctionCompiler, items: ArrayItem[]): Operand | null {
  if (items.length > MOST_ITEMS_AT_ONCE || items.some(({ byRef, spread }) => byRef || spread)) return null;
  const names = new Set(
    items.flatMap(({ key }) => (key?.kind === 'string' && stringKey(key.value) === key.value ? [key.value] : [])),
  );
  if (names.size < items.length && items.some(({ key }) => key !== null)) return null;
  const shape = names.size === 0 ? null : c.define(() => shapeOf(...names));
  const array = c.temp('array');
  // Zend makes the array with its first item, and a collection during a later one leaves it in the root buffer.
  const isMadeFirst = items.slice(1).some(({ value }) => hasCall(value));
  const values = items.map(({ value }, index) => {
    if (index === 1 && isMadeFirst) startArray(c, array, shape === null ? PACKED : HASHED, items.length);
    const operand = compileValue(c, value);
    return constantOf(operand) !== undefined && !isCountedType(operand.type)
      ? operand
      : c.repurpose(c.toTemp(operand), 'element');
  });
  const elements = js`[${list(values.map(peek))}]`;
  if (isMadeFirst) {
    c.emit('ADD_ARRAY_ELEMENT', js`${array}.fill(${elements}, ${shape ?? NULL});`, { handsOver: values });
    return array;
  }
  const made = shape === null ? rt.PhpArray.create(elements) : js`${shape}.withValues(${elements})`;
  c.emit('INIT_ARRAY', store(array, located(made)), { handsOver: values, results: [array] });
  return array;
}

export function compileArray(c: FunctionCompiler, { items }: ArrayLiteral): Operand {
  const whole = compileAtOnce(c, items as ArrayItem[]);
  if (whole !== null) return whole;
  const array = c.temp('array');
  const isRecord = items.some((item) => item!.key?.kind === 'string' && stringKey(item!.key.value) === item!.key.value);
  // Zend makes room for all items, unless the first is unpacked.
  const [layout, room] = items[0]!.spread
    ? ([NO_TABLE, 0] as const)
    : ([isRecord ? HASHED : NO_TABLE, items.length] as const);
  // While every key is a constant string or left out, no item can clash with another or exhaust the integers.
  const names = new Set<string>();
  let isPlain = true;
  for (const item of items as ArrayItem[]) {
    const [key, value] = compileItem(c, item);
    if (item === items[0]) startArray(c, array, layout, room);
    const name = constantOf(key);
    const isNewName = typeof name === 'string' && stringKey(name) === name && !names.has(name);
    isPlain &&= !item.spread && (key === null || isNewName);
    if (isNewName) names.add(name);
    if (item.spread) c.perform('ADD_ARRAY_UNPACK', rt.spreadInto(array, read(value), c.inInitializer), value);
    else c.emit('ADD_ARRAY_ELEMENT', addItemCode(array, key, value, isPlain), { operands: [key], handsOver: [value] });
  }
  return array;
}
