// Compound assignment, `++` and `--`.
import { OPERATIONS } from '../../runtime/operators/arithmetic.ts';
import { stepUpdate, type Update } from '../../runtime/operators/place.ts';
import type { CompoundOperator, ExpressionOf } from '../../syntax/ast.ts';
import { CHECK, probeCode, synced } from '../code/control.ts';
import { type Definition, type Js, js, lvalue, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import {
  Borrowed,
  isCountedType,
  NULL,
  type Operand,
  peek,
  read,
  readLate,
  Temp,
  type ValueType,
} from '../code/operands.ts';
import { briefFreeCode, freeCode, freeStringCode } from '../code/ownership.ts';
import { LEFT, PLACE, POSITION, RESULT, VALUE } from '../code/registers.ts';
import { all, assign, statements, store, when } from '../code/syntax.ts';
import { isRef, isSet } from '../code/value-tests.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import type { Optimizer } from '../tiers/optimizer.ts';
import { compileAssignedValue } from './assignments.ts';
import {
  type Chain,
  isNamed,
  lineOfWrite,
  operandsOf,
  plainLocal,
  prepareChain,
  siteOf,
  stringCacheOf,
} from './chains.ts';
import { fastArithmetic } from './fast-arithmetic.ts';
import { type FastPlace, fastPlace } from './fast-walks.ts';
import { isBitwise } from './operators.ts';
import { checkWritable, lateOffsetOf, placeOf, walkToLastLink } from './places.ts';
import { generalWrite } from './stores.ts';
import { writeThrough } from './temporary-roots.ts';

type UpdateNode = ExpressionOf<'assignOp' | 'incDec'>;

/** What the code needs to know of the node. `++` and `--` add and subtract. */
interface Change {
  operator: CompoundOperator;
  isStep: boolean;
  givesOld: boolean;
}

function changeOf(node: UpdateNode): Change {
  if (node.kind === 'assignOp') return { operator: node.operator, isStep: false, givesOld: false };
  return { operator: node.operator === '++' ? '+' : '-', isStep: true, givesOld: !node.prefix };
}

function updateOf({ operator, isStep, givesOld }: Change): Update {
  return isStep
    ? stepUpdate(operator === '+' ? 1 : -1, givesOld)
    : { operation: OPERATIONS[operator], step: 0, givesOld };
}

function generalUpdate(c: FunctionCompiler, chain: Chain, update: Definition<Update>, value: Operand): Js {
  const link = chain.links.at(-1);
  const isOfLocal = chain.root.kind === 'local';
  if (link === undefined) {
    const place = placeOf(chain, 'readWrite', 'update', true);
    // Of two variables that are not set, Zend names the one on the right first.
    return isOfLocal
      ? js`(value = ${read(value)}, ${rt.updatePlace(place, update, VALUE)})`
      : rt.updatePlace(place, update, read(value));
  }
  const container = walkToLastLink(c, chain, 'readWrite');
  if (link.kind === 'dim') return rt.updateElement(container, lateOffsetOf(link), update, readLate(value));
  if (chain.links.length > 1 || !isOfLocal) return rt.updateProperty(container, siteOf(link), update, read(value));
  const updated = rt.updateProperty(container, POSITION, update, VALUE);
  return js`(position = ${siteOf(link)}, value = ${read(value)}, ${updated})`;
}

/** Only a string, or the union of two arrays, gives a result with a count. So does `++` on anything in PHP 7.4. */
function typeAfter({ operator, isStep }: Change, value: Operand): ValueType {
  if (operator === '.') return 'string';
  if (isStep) return 'any';
  if (isBitwise(operator)) return value.type === 'number' ? 'scalar' : 'any';
  return operator === '+' && isCountedType(value.type) ? 'any' : 'scalar';
}

/** Puts branches for a number or a string that stays one in front of the general case. */
function withFastUpdate(
  c: FunctionCompiler,
  optimizer: Optimizer,
  chain: Chain,
  change: Change,
  value: Operand,
  result: Temp | null,
  general: Js,
): Js {
  const { operator, givesOld } = change;
  const mayBeTyped = (chain.links.at(-1)?.kind ?? chain.root.kind) !== 'dim' && plainLocal(chain) === null;
  const keepsType = !mayBeTyped || js`${rt.isSafe(LEFT)} === ${rt.isSafe(RESULT)}`;
  const branch = ({ test, slot }: FastPlace, otherwise: Js): Js => {
    if (operator === '.') {
      const appended = synced(rt.appendSimple(slot, peek(value), optimizer.share(stringCacheOf(c, chain))));
      const keep = result === null ? NOTHING : store(result, rt.retain(RESULT));
      const free = value instanceof Temp && isCountedType(value.type) ? freeStringCode(value, value.type) : NOTHING;
      return when(all(test, isSet(assign(RESULT, appended))), statements(store(slot, RESULT), keep, free), otherwise);
    }
    const computes = fastArithmetic(operator, new Borrowed(slot, 'any'), value);
    if (computes === false) return otherwise;
    const update = statements(store(slot, RESULT), result === null ? NOTHING : store(result, givesOld ? LEFT : RESULT));
    return when(all(test, computes, keepsType), update, otherwise);
  };
  const place = fastPlace(optimizer, chain);
  if (place === null) return general;
  const local = plainLocal(chain);
  if (local === null || !optimizer.mayBeReference(local)) return branch(place, general);
  const isUntypedReference = all(isRef(assign(PLACE, local.slot)), js`place.typedBy === null`);
  return branch(place, branch({ test: isUntypedReference, slot: lvalue`place.value` }, general));
}

export function compileUpdate(c: FunctionCompiler, node: UpdateNode, isUsed: boolean): Operand {
  const { target } = node;
  checkWritable(c, target);
  if (isNamed(target, 'this') && node.kind === 'assignOp') c.fail('Cannot re-assign $this');
  const chain = prepareChain(c, target, 'write');
  const value = node.kind === 'assignOp' ? compileAssignedValue(c, target, node.value) : c.constant(1);
  if (chain.links.length > 0) c.line = lineOfWrite(chain, target);
  return writeThrough(c, chain, 'readWrite', isUsed, (rest) => emitUpdate(c, rest, changeOf(node), value, isUsed));
}

function emitUpdate(c: FunctionCompiler, chain: Chain, change: Change, value: Operand, isUsed: boolean): Operand {
  const update = c.define(() => updateOf(change));
  const result = isUsed ? c.temp('any') : null;
  const operands = operandsOf(chain);
  const write = generalUpdate(c, chain, update, value);
  const local = plainLocal(chain);
  // Such an update nearly always gives a number. Optimized code that makes sure of it need not count the variable.
  const probed = change.isStep || isBitwise(change.operator) ? local : null;
  c.emit(
    'ASSIGN_OP',
    (optimizer) => {
      const general = generalWrite(write, value, result);
      if (optimizer === null) {
        return statements(general, briefFreeCode(operands), CHECK, probed === null ? NOTHING : probeCode(probed.slot));
      }
      const known = optimizer.view(value);
      if (local !== null) optimizer.learn(local, typeAfter(change, known));
      const frees = freeCode(...operands.map((operand) => optimizer.view(operand)));
      if (frees === NOTHING) {
        const guard =
          probed !== null && optimizer.expected()?.type === 'number' ? optimizer.guardCode(probed) : NOTHING;
        return withFastUpdate(c, optimizer, chain, change, known, result, statements(general, CHECK, guard));
      }
      return statements(withFastUpdate(c, optimizer, chain, change, known, result, general), frees, CHECK);
    },
    { operands: [value, ...operands], results: [result] },
  );
  return result ?? NULL;
}
