// `?->`, which skips the rest of its chain.
import type { Expression } from '../../syntax/ast.ts';
import { AT, CHECK } from '../code/marks.ts';
import { type Borrowed, Local, type Operand, readQuietly } from '../code/operands.ts';
import type { FunctionCompiler } from '../function-compiler.ts';

export function isShortCircuited(node: Expression): boolean {
  switch (node.kind) {
    case 'property': case 'methodCall': return node.nullsafe || isShortCircuited(node.base);
    case 'dim': return isShortCircuited(node.base);
    case 'staticProperty': case 'staticCall': return node.class.kind !== 'name' && isShortCircuited(node.class);
    default: return false;
  }
}

/** Compiles a whole chain. `skipped` is its value if a `?->` in it meets null. */
export function withShortCircuit(c: FunctionCompiler, skipped: Borrowed, compile: () => Operand): Operand {
  const outer = c.shortCircuit;
  c.shortCircuit = null;
  const value = compile();
  const landing = c.shortCircuit as number | null;
  c.shortCircuit = outer;
  if (landing === null) return value;
  const end = c.label();
  const result = c.moveInto(c.temp(value.type === skipped.type ? value.type : 'any'), value);
  c.jump(end);
  c.withdraw(result);
  c.place(landing);
  c.moveInto(result, skipped);
  c.place(end);
  return result;
}

/** Returns the operand to go on with. */
export function skipIfNull(c: FunctionCompiler, object: Operand, quiet: boolean): Operand {
  c.shortCircuit ??= c.label();
  if (!(object instanceof Local)) {
    c.jumpIf(`${object.js}===null`, c.shortCircuit);
    return object;
  }
  if (!quiet) c.emit('CHECK_VAR', `if(${object.slot}===undefined){${AT};undefinedVariable(f,${object.index});${CHECK}}`);
  c.jumpIf(`${readQuietly(object)}===null`, c.shortCircuit);
  return object;
}
