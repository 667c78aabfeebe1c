// Writing through a call's result, as in `f()->a->b = 1`. Zend lets go of that result after the first step. If that
// frees it, the rest of the chain starts from a copy of what the step has found.
import type { FetchMode } from '../../runtime/classes/class.ts';
import { js } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { NULL, type Operand, Temp } from '../code/operands.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { type Chain, operandsOf } from './chains.ts';
import { either } from './conditions.ts';
import { containerOf, placeOf } from './places.ts';

function afterFirstStep(c: FunctionCompiler, { root, links: [first, ...links] }: Chain, mode: FetchMode): Chain {
  const step = { root, links: [first] };
  const operand = c.operation({
    opcode: 'FETCH_W',
    operands: operandsOf(step),
    type: 'any',
    general: () =>
      links[0].kind === 'property'
        ? js`(${containerOf(step, mode)} ?? null)`
        : rt.contentOf(placeOf(step, mode, 'array'), mode, 'array'),
  });
  return { root: { kind: 'value', operand, mayBeRef: true, isWritable: true }, links };
}

/** Compiles `write` for the chain and, if it starts from a temporary, also for the case that this dies on the way. */
export function writeThrough(
  c: FunctionCompiler,
  chain: Chain,
  mode: FetchMode,
  isUsed: boolean,
  write: (chain: Chain) => Operand,
): Operand {
  const { root, links } = chain;
  if (root.kind !== 'value' || !root.isWritable || !(root.operand instanceof Temp) || links.length < 2) {
    return write(chain);
  }
  const result = either(
    c,
    js`${root.operand}?.rc === 1 && ${rt.deref(root.operand)}?.rc === 1`,
    () => writeThrough(c, afterFirstStep(c, chain, mode), mode, isUsed, write),
    () => write(chain),
  );
  if (isUsed) return result;
  c.free(result);
  return NULL;
}
