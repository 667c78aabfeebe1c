// Array literals that are built at run time.
import type { ArrayItem, ArrayLiteral } from '../../syntax/ast.ts';
import { stringKey } from '../../values/array.ts';
import { AT, CHECK, DRAIN } from '../code/marks.ts';
import { constantOf, freeCode, Local, type Operand, read, takeCode, type Temp } from '../code/operands.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileExpression } from './expression.ts';
import { checkWritable, compileReference } from './places.ts';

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
    : `${AT};addLiteralItem(${array.js},${key === null ? 'undefined' : read(key)},v);${DRAIN}${freeCode(key)}${CHECK}`;
  c.emit('ADD_ARRAY_ELEMENT', takeCode(value, 'v') + add, { operands: [key], handsOver: [value] });
}

export function compileArray(c: FunctionCompiler, { items }: ArrayLiteral): Operand {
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
