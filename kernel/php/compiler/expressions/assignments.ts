// `=` and `??=`.
import type { Expression } from '../../syntax/ast.ts';
import { js, NOTHING } from '../code/fragment.ts';
import { Local, NULL, type Operand, Temp } from '../code/operands.ts';
import { CALL_RESULT } from '../code/registers.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import {
  borrowChain,
  type Chain,
  isNamed,
  lineOfWrite,
  operandsOf,
  plainLocal,
  prepareChain,
  refusalOfLiveGlobals,
} from './chains.ts';
import { either } from './conditions.ts';
import { compileDestructuring } from './destructuring.ts';
import { compileExpression } from './expression.ts';
import { checkWritable } from './places.ts';
import { quietTemp, readChain } from './reads.ts';
import { chainStoreCode, generalStore, localStoreCode } from './stores.ts';
import { writeThrough } from './temporary-roots.ts';

export function assignToLocal(
  c: FunctionCompiler,
  local: Local,
  value: Operand,
  isUsed: boolean,
  alwaysStrict = false,
): Operand {
  const result = isUsed ? c.temp('any') : null;
  c.emit('ASSIGN', (optimizer) => localStoreCode(local, value, result, alwaysStrict, optimizer), {
    handsOver: [value],
    results: [result],
  });
  return result ?? NULL;
}

export function assignToChain(c: FunctionCompiler, chain: Chain, value: Operand, isUsed: boolean): Operand {
  const local = plainLocal(chain);
  if (local !== null) return assignToLocal(c, local, value, isUsed);
  return writeThrough(c, chain, 'write', isUsed, (rest) => emitChainStore(c, rest, value, isUsed));
}

function emitChainStore(c: FunctionCompiler, chain: Chain, value: Operand, isUsed: boolean): Operand {
  const result = isUsed ? c.temp('any') : null;
  const write = generalStore(c, chain, value);
  const effects = { operands: [value, ...operandsOf(chain)], results: [result] };
  c.emit(
    'ASSIGN',
    (optimizer, isFinishing) => chainStoreCode(chain, isFinishing ? CALL_RESULT : write, value, result, optimizer),
    effects,
  );
  c.noteOffset(chain.links.at(-1)?.operand);
  return result ?? NULL;
}

function rootVariableName(node: Expression): string | null {
  if (node.kind === 'dim' || node.kind === 'property') return rootVariableName(node.base);
  return node.kind === 'variable' && typeof node.name === 'string' ? node.name : null;
}

/** In `$a[0] = $a`, the right side is read before the array changes. */
export function compileAssignedValue(c: FunctionCompiler, target: Expression, node: Expression): Operand {
  const value = compileExpression(c, node);
  if (!(value instanceof Local) || target.kind !== 'dim') return value;
  return rootVariableName(target) === c.body.variableNames[value.index] ? c.toTemp(value) : value;
}

export function prepareTarget(c: FunctionCompiler, target: Expression): Chain {
  if (isNamed(target, 'this')) c.fail('Cannot re-assign $this');
  checkWritable(c, target);
  return prepareChain(c, target, 'write');
}

/** `source` is an expression, or a value that has been computed already. */
export function compileAssign(
  c: FunctionCompiler,
  target: Expression,
  source: Expression | Temp,
  isUsed: boolean,
): Operand {
  if (target.kind === 'array') return compileDestructuring(c, target, source, isUsed);
  const chain = prepareTarget(c, target);
  const value =
    source instanceof Temp ? source : (refusalOfLiveGlobals(c, source) ?? compileAssignedValue(c, target, source));
  c.line = lineOfWrite(chain, target);
  return assignToChain(c, chain, value, isUsed);
}

export function compileCoalesceAssign(c: FunctionCompiler, target: Expression, source: Expression): Operand {
  const chain = prepareTarget(c, target);
  if (chain.links.some(({ operand }) => operand === null)) c.fail('Cannot use [] for reading');
  const present = c.toTemp(quietTemp(c, readChain(c, borrowChain(chain), true)));
  return either(
    c,
    js`${present} === null`,
    () => {
      c.emit('COALESCE', NOTHING, { operands: [present] });
      const value = compileAssignedValue(c, target, source);
      c.line = lineOfWrite(chain, target);
      return assignToChain(c, chain, value, true);
    },
    () => {
      c.free(...operandsOf(chain));
      return present;
    },
  );
}
