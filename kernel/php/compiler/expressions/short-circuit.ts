// `?->`, which skips the rest of its chain.
import { request } from '../../runtime/request.ts';
import type { Expression } from '../../syntax/ast.ts';
import { js, Label } from '../code/fragment.ts';
import { type Borrowed, type Operand, readQuietly } from '../code/operands.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { checkVariable } from './expression.ts';

export function isShortCircuited(node: Expression): boolean {
  switch (node.kind) {
    case 'property':
    case 'methodCall':
      return node.nullsafe || isShortCircuited(node.base);
    case 'dim':
      return isShortCircuited(node.base);
    case 'staticProperty':
    case 'staticCall':
      return node.class.kind !== 'name' && isShortCircuited(node.class);
    default:
      return false;
  }
}

/** Compiles a whole chain. `skipped` is its value if a `?->` in it meets null. */
export function withShortCircuit(c: FunctionCompiler, skipped: Borrowed, compile: () => Operand): Operand {
  const [outer, wasTesting] = [c.shortCircuit, c.isTestingChain];
  c.shortCircuit = null;
  c.isTestingChain = skipped.constant !== null;
  const value = compile();
  const landing = c.shortCircuit as Label | null;
  [c.shortCircuit, c.isTestingChain] = [outer, wasTesting];
  if (landing === null) return value;
  const end = new Label();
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
  c.shortCircuit ??= new Label();
  if (!quiet || !(c.isTestingChain || request.profile.nullsafeIsQuietUnderCoalesce)) checkVariable(c, object);
  c.jumpIf(js`${readQuietly(object)} === null`, c.shortCircuit);
  return object;
}
