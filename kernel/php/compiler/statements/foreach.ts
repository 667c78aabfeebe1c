// `foreach`.
import type { Expression, StatementOf } from '../../syntax/ast.ts';
import { CHECK, DEOPTIMIZE, DRAIN, jumpTo, probeCode, STOP, SYNC } from '../code/control.ts';
import { type Definition, type Js, js, Label, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { type Operand, peek, read, Temp } from '../code/operands.ts';
import { retainCode, SETTLE, settleCode } from '../code/ownership.ts';
import { CALL_RESULT, SCOPE, SUBJECT, VALUE } from '../code/registers.ts';
import { run, statements, store, unless, when } from '../code/syntax.ts';
import { isHeapValue, isLikelyArray, isUnset } from '../code/value-tests.ts';
import { compileAssign } from '../expressions/assignments.ts';
import { compileAssignRef } from '../expressions/bindings.ts';
import { compileCallLike } from '../expressions/calls.ts';
import { isCall, isNamed, isVariable, operandsOf, plainLocal, prepareChain } from '../expressions/chains.ts';
import { takesReferences } from '../expressions/destructuring.ts';
import { compileExpression } from '../expressions/expression.ts';
import { placeOf } from '../expressions/places.ts';
import { isShortCircuited } from '../expressions/short-circuit.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import type { Optimizer } from '../tiers/optimizer.ts';
import { compileLoopBody } from './loops.ts';

function compileSubject(c: FunctionCompiler, { subject }: StatementOf<'foreach'>, byRef: boolean): Operand {
  if (!byRef || isShortCircuited(subject)) return compileExpression(c, subject);
  if (isCall(subject)) return compileCallLike(c, subject, 'reference');

  let root: Expression = subject;
  while (root.kind === 'dim' || root.kind === 'property') root = root.base;
  if (!isVariable(subject) || !(isVariable(root) || isCall(root)) || isNamed(subject, 'GLOBALS')) {
    return compileExpression(c, subject);
  }
  const chain = prepareChain(c, subject, 'write');
  const local = plainLocal(chain);
  if (local !== null) c.referenceSlot(local);
  const subjectCode = rt.subjectByRef(placeOf(chain, local === null ? 'write' : 'read', 'reference'));
  return c.operation({ opcode: 'MAKE_REF', operands: operandsOf(chain), type: 'any', general: () => subjectCode });
}

/** One `foreach`. It is mixed once it has had anything but an array. */
class LoopSite {
  isMixed = false;
}

/** An array by value is walked inline: `state` is then the array itself. Anything else gets a Loop there. */
interface Walk {
  state: Temp;
  position: Temp;
  byRef: boolean;
}

/** Picks by what is being walked, or leaves that to the code. `ofArray` finds the array in `subject`. */
function byKind({ state }: Walk, optimizer: Optimizer | null, ofArray: Js, ofOther: Js): Js {
  if (optimizer?.typeOf(state) === 'array') return statements(store(SUBJECT, state), ofArray);
  return when(isLikelyArray(SUBJECT, state), ofArray, ofOther);
}

function resetCode(
  { state, position, byRef }: Walk,
  subject: Operand,
  site: Definition<LoopSite>,
  optimizer: Optimizer | null,
  isFinishing = false,
): Js {
  const isTemporary = subject instanceof Temp;
  const loop = isFinishing ? CALL_RESULT : rt.startLoop(read(subject), SCOPE, byRef, isTemporary);
  const general = statements(SYNC, store(state, loop), settleCode([subject]));
  if (byRef || isFinishing) return general;
  const isPlainArray = isLikelyArray(SUBJECT, peek(subject));
  const start = statements(store(state, SUBJECT), store(position, 0), isTemporary ? NOTHING : js`subject.rc++;`);
  const isSurelyArray = optimizer?.typeOf(subject) === 'array';
  if (optimizer === null || (!isSurelyArray && optimizer.monomorphic(site) === null)) {
    return when(isPlainArray, start, js`${site}.isMixed = true; ${general}`);
  }
  optimizer.learn(state, 'array');
  return statements(isSurelyArray ? store(SUBJECT, peek(subject)) : unless(isPlainArray, DEOPTIMIZE), start);
}

function advanceCode(walk: Walk, optimizer: Optimizer | null): Js {
  if (optimizer?.typeOf(walk.state) === 'array') return NOTHING;
  return unless(
    isLikelyArray(SUBJECT, walk.state),
    statements(SYNC, when(js`${walk.state}.advance() === ${rt.SWITCH}`, STOP)),
  );
}

/** Leaves the next element of the array in `value` and its place in `position`, or jumps to `exit`. */
function nextElementCode({ position }: Walk, exit: Label): Js {
  return statements(
    js`table = subject.values; position = ${position};`,
    js`while (position < table.length && (value = table[position]) === undefined) position++;`,
    when(js`position >= table.length`, jumpTo(exit)),
    store(position, js`position + 1`),
  );
}

const KEEP_VALUE = store(VALUE, rt.retain(rt.deref(VALUE)));
const KEEP_VALUE_INLINE = when(
  isHeapValue(VALUE),
  js`if (value.typedBy === undefined) value.rc++; else value = ${rt.retain(js`value.value`)};`,
);

const COUNTED_KEY = rt.retain(js`subject.heldKeyAt(position)`);
const STORED_KEY = js`subject.countedKeys === null ? subject.keys[position] : ${COUNTED_KEY}`;
const KEY_AT_POSITION = js`subject.keys === null ? position : ${STORED_KEY}`;

function fetchCode(
  walk: Walk,
  value: Temp,
  key: Temp | null,
  exit: Label,
  optimizer: Optimizer | null,
  isFinishing = false,
): Js {
  const { state, byRef } = walk;
  const keep = optimizer === null ? KEEP_VALUE : KEEP_VALUE_INLINE;
  const take = byRef ? store(value, rt.elementAsRef(VALUE)) : statements(keep, store(value, VALUE));
  const fetched = isFinishing ? CALL_RESULT : js`${state}.fetch(${key !== null})`;
  const general = statements(
    SYNC,
    when(isUnset(js`(value = ${fetched})`), statements(DRAIN, jumpTo(exit))),
    take,
    key === null ? NOTHING : store(key, rt.retain(js`${state}.key`)),
    SETTLE,
  );
  const takeKey = key === null ? NOTHING : store(key, KEY_AT_POSITION);
  const step = statements(nextElementCode(walk, exit), takeKey);
  if (optimizer === null) {
    return statements(
      byKind(walk, null, statements(step, take), general),
      probeCode(value),
      key === null ? NOTHING : probeCode(key, 1),
    );
  }

  const [expected, guard] = [optimizer.expected(), optimizer.guardCode(value)];
  const inline =
    expected === null
      ? take
      : when(
          expected.test(VALUE),
          statements(retainCode(VALUE, expected.type), store(value, VALUE)),
          statements(KEEP_VALUE, store(value, VALUE), guard),
        );
  const fetch = byKind(walk, optimizer, statements(step, inline), statements(general, guard));
  return statements(fetch, key === null ? NOTHING : optimizer.guardCode(key, 1));
}

function endCode(walk: Walk, optimizer: Optimizer | null): Js {
  const ofArray = when(js`--subject.rc === 0`, statements(SYNC, run(rt.destroy(SUBJECT)), CHECK));
  return byKind(walk, optimizer, ofArray, statements(SYNC, js`${walk.state}.discard();`, CHECK));
}

export function compileForeach(c: FunctionCompiler, node: StatementOf<'foreach'>): void {
  if (node.keyByRef) c.fail('Key element cannot be a reference');
  if (node.key?.kind === 'array') c.fail('Cannot use list as key element');
  const byRef = node.byRef || (node.value.kind === 'array' && takesReferences(node.value));
  const subject = compileSubject(c, node, byRef);
  const [state, position] = [c.temp('any', 'foreach', true), c.temp('internal', 'value', true)];
  const [walk, site] = [{ state, position, byRef }, c.define(() => new LoopSite())];
  c.emit('FE_RESET', (optimizer, isFinishing) => resetCode(walk, subject, site, optimizer, isFinishing), {
    operands: [subject],
    results: [state, position],
  });
  const [start, exit] = [new Label(), new Label()];
  c.placeLoopStart(start);
  c.emit('FE_ADVANCE', (optimizer) => advanceCode(walk, optimizer));
  const [value, key] = [c.temp('any'), node.key && c.temp('any')];
  c.emit('FE_FETCH', (optimizer, isFinishing) => fetchCode(walk, value, key, exit, optimizer, isFinishing), {
    results: [value, key],
  });
  (byRef ? compileAssignRef : compileAssign)(c, node.value, value, false);
  if (key !== null) compileAssign(c, node.key!, key, false);
  const free = (): void => c.emit('FE_FREE', (optimizer) => endCode(walk, optimizer), { handsOver: [state, position] });
  compileLoopBody(c, node, exit, free);
  c.jump(start);
  c.place(exit);
  free();
}
