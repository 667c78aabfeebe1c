// Array literals that are built at run time.
import type { ArrayItem, ArrayLiteral } from '../../syntax/ast.ts';
import { shapeOf } from '../../values/array.ts';
import { stringKey } from '../../values/keys.ts';
import { AT, CHECK, DRAIN } from '../code/marks.ts';
import { constantOf, freeCode, isCountedType, Local, type Operand, peek, read, takeCode, type Temp } from '../code/operands.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileExpression } from './expression.ts';
import { checkWritable, compileReference } from './places.ts';

/** A variable that is not set gets its own warning, and none for being null. */
function keyOf(key: Operand): string {
  return key instanceof Local ? `(${key.slot}===undefined?(${read(key)},""):${read(key)})` : key.js;
}

/** `isPlain` is shown each key in turn, and says whether the item can be added with no check. */
function addItem(c: FunctionCompiler, array: Temp, item: ArrayItem, isPlain: (key: Operand | null) => boolean): void {
  if (item.spread) {
    const source = compileExpression(c, item.value);
    isPlain(source);
    c.perform('ADD_ARRAY_UNPACK', `spreadInto(${array.js},${read(source)},${c.inInitializer})`, source);
    return;
  }
  const key = item.key && compileExpression(c, item.key);
  if (item.byRef) checkWritable(c, item.value);
  const value = item.byRef ? compileReference(c, item.value) : compileExpression(c, item.value);
  const add = isPlain(key)
    ? `${array.js}.${key === null ? 'append(' : `insert(${read(key)},`}v);${value instanceof Local ? CHECK : ''}`
    : `${AT};addLiteralItem(${array.js},${key === null ? 'undefined' : keyOf(key)},v);${DRAIN}${freeCode(key)}${CHECK}`;
  c.emit('ADD_ARRAY_ELEMENT', (fast) => takeCode(fast?.view(value) ?? value, 'v', '', fast !== null) + add, { operands: [key], handsOver: [value] });
}

/** Each item waits in a temporary, and so takes a field of the frame. */
const MOST_ITEMS_AT_ONCE = 12;

/** A short list, or a record with distinct names, is made in one step once its values are known. Otherwise null. */
function compileAtOnce(c: FunctionCompiler, items: ArrayItem[]): Operand | null {
  if (items.length > MOST_ITEMS_AT_ONCE || items.some(({ byRef, spread }) => byRef || spread)) return null;
  const names = new Set(items.flatMap(({ key }) => (key?.kind === 'string' && stringKey(key.value) === key.value ? [key.value] : [])));
  if (names.size < items.length && items.some(({ key }) => key !== null)) return null;
  const values = items.map(({ value }) => {
    const operand = compileExpression(c, value);
    return constantOf(operand) !== undefined && !isCountedType(operand.type) ? operand : c.repurpose(c.toTemp(operand), 'element');
  });
  const make = names.size === 0 ? 'new PhpArray' : `${c.define(() => shapeOf(...names))}.withValues`;
  const array = c.temp('array');
  c.emit('INIT_ARRAY', `${array.js}=${make}([${values.map(peek).join(',')}]);`, { handsOver: values, results: [array] });
  return array;
}

export function compileArray(c: FunctionCompiler, { items }: ArrayLiteral): Operand {
  const whole = compileAtOnce(c, items as ArrayItem[]);
  if (whole !== null) return whole;
  const array = c.temp('array');
  c.emit('INIT_ARRAY', `${array.js}=new PhpArray();`, { results: [array] });
  // While every key is a constant string or left out, no item can clash with another or exhaust the integers.
  let names: Set<string> | null = new Set();
  for (const item of items) {
    addItem(c, array, item!, (key) => {
      const name = constantOf(key);
      if (item!.spread || (key !== null && (typeof name !== 'string' || stringKey(name) !== name || names?.has(name)))) names = null;
      if (typeof name === 'string') names?.add(name);
      return names !== null;
    });
  }
  return array;
}
