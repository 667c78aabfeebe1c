// `[$a, 'key' => $b] = …` (zend_compile_list_assign).
import type { ArrayLiteral, Expression } from '../../syntax/ast.ts';
import { js } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { borrow, Borrowed, Local, NULL, type Operand, peek, read, Temp } from '../code/operands.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileAssign } from './assignments.ts';
import { compileAssignRef, wrapWithNotice } from './bindings.ts';
import { compileCallLike } from './calls.ts';
import { isCall, isVariable } from './chains.ts';
import { compileExpression } from './expression.ts';
import { fastElement } from './fast-reads.ts';
import { compileReference, referenceTo } from './places.ts';
import { isShortCircuited } from './short-circuit.ts';

export function takesReferences({ items }: ArrayLiteral): boolean {
  return items.some(
    (item) => item !== null && (item.byRef || (item.value.kind === 'array' && takesReferences(item.value))),
  );
}

function isAssignable(node: Expression): boolean {
  if (node.kind === 'dim' || node.kind === 'property') {
    return !(node.kind === 'property' && node.nullsafe) && isAssignable(node.base);
  }
  return (isVariable(node) || isCall(node)) && !isShortCircuited(node);
}

function checkItem(c: FunctionCompiler, list: ArrayLiteral, target: Expression): void {
  if (target.kind !== 'array') {
    if (!isAssignable(target)) c.fail('Assignments can only happen to writable values');
  } else if (target.syntax === 'long') {
    c.fail('Cannot assign to array(), use [] instead');
  } else if (target.syntax !== list.syntax) {
    c.fail('Cannot mix [] and list()');
  }
}

function fetchItem(c: FunctionCompiler, container: Operand, key: Operand): Temp {
  return c.operation({
    opcode: 'FETCH_LIST_R',
    operands: [key],
    type: 'any',
    general: () => rt.readListItem(read(container), read(key)),
    fastPath: (optimizer) => fastElement(optimizer, container, key),
    fastIsOwned: true,
  });
}

/** If the list takes references, `source` holds a reference. It stays live. */
function assignItems(c: FunctionCompiler, list: ArrayLiteral, source: Operand, isShared: boolean): void {
  const first = list.items.find((item) => item !== null);
  const container = isShared ? new Borrowed(js`${peek(source)}.value`, 'any') : source;
  list.items.forEach((item, position) => {
    if (item === null) {
      if (first?.key) c.fail('Cannot use empty array entries in keyed array assignment');
      return;
    }
    if (item.spread) c.fail('Spread operator is not supported in assignments');
    if ((item.key === null) !== (first!.key === null)) {
      c.fail('Cannot mix keyed and unkeyed array entries in assignments');
    }
    const key = item.key === null ? c.constant(position) : compileExpression(c, item.key);
    checkItem(c, list, item.value);
    if (item.byRef || (item.value.kind === 'array' && takesReferences(item.value))) {
      const root = { kind: 'value', operand: source, mayBeRef: true, isWritable: true } as const;
      compileAssignRef(
        c,
        item.value,
        referenceTo(c, { root, links: [{ kind: 'dim', operand: key, line: c.line }] }),
        false,
      );
    } else {
      compileAssign(c, item.value, fetchItem(c, container, key), false);
    }
  });
  if (first === undefined) c.fail('Cannot use empty list');
}

function compileSharedSource(c: FunctionCompiler, source: Expression): Temp {
  if (isVariable(source)) return compileReference(c, source);
  if (!isCall(source)) c.fail('Cannot assign reference to non referenceable value');
  if (isShortCircuited(source)) c.fail('Cannot take reference of a nullsafe chain');
  const result = c.toTemp(compileCallLike(c, source, 'reference'));
  return wrapWithNotice(c, result, 'Attempting to set reference to non referenceable value');
}

/** A `source` that has been computed already is a reference if the list takes references, and so is the result. */
export function compileDestructuring(
  c: FunctionCompiler,
  list: ArrayLiteral,
  source: Expression | Temp,
  isUsed: boolean,
): Operand {
  const isShared = takesReferences(list);
  if (list.syntax === 'long') c.fail('Cannot assign to array(), use [] instead');
  let value =
    source instanceof Temp ? source : isShared ? compileSharedSource(c, source) : compileExpression(c, source);
  if (value instanceof Local) value = c.toTemp(value);
  assignItems(c, list, borrow(value), isShared);
  if (isUsed) return value;
  c.free(value);
  return NULL;
}
