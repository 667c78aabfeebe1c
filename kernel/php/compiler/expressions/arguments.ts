// Passing arguments (zend_compile_args).
import type { PhpFunction } from '../../runtime/calls/function.ts';
import { fastPathFor } from '../../runtime/natives/native-frame.ts';
import type { Expression } from '../../syntax/ast.ts';
import { CHECK, DEOPTIMIZE, SYNC } from '../code/control.ts';
import { type Js, js, NOTHING, quote } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import {
  Borrowed,
  isCountedType,
  Local,
  NULL,
  type Operand,
  peek,
  placeOfLocal,
  read,
  Temp,
  type ValueType,
} from '../code/operands.ts';
import { moveCode } from '../code/operation.ts';
import { takeCode } from '../code/ownership.ts';
import { VALUE } from '../code/registers.ts';
import { assign, type Condition, run, statements, store, when } from '../code/syntax.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import type { Optimizer } from '../tiers/optimizer.ts';
import { isCall, isNamed, isVariable, plainLocal, prepareChain } from './chains.ts';
import { either } from './conditions.ts';
import { compileExpression, compileKeepingReference, givesVariable } from './expression.ts';
import { invoke, invokePending, unwrapped } from './invocation.ts';
import { referenceTo } from './places.ts';
import { readChain } from './reads.ts';
import { isShortCircuited } from './short-circuit.ts';

/** What an INIT instruction has found. */
export interface Callee {
  fn: Temp;
  self: Temp | Borrowed;
  /** The object or closure that the call keeps alive. */
  holder: Temp | Borrowed;
  flags: number;
  /** The function, if it is certain at compile time. */
  known: PhpFunction | null;
  /**
   * Whether Zend knows the function at compile time. If not, a plain variable is passed on the first argument's line.
   */
  isBoundEarly?: boolean;
}

/** A temporary is the left side of a pipe. */
export interface CallArgument {
  value: Expression | Temp;
  name: string | null;
  spread: boolean;
  line?: number;
}

/** `reference` keeps a reference that the function returns. */
export type ResultUse = 'value' | 'reference' | 'unused';

/** Each waits in a temporary, and so takes a field of the frame. */
const MOST_PLAIN_ARGUMENTS = 12;

/** One parameter. Its position is asked for once the argument's own code has run, since finding a name can fail. */
interface Parameter {
  fn: Js;
  byRef: boolean | 'prefer' | 'unknown';
  position: () => Temp | number;
  /** The function, if optimized code can tell which it is, and the argument's index. */
  callee: (optimizer: Optimizer) => PhpFunction | null;
  index: number;
  /** The line on which a plain variable is passed, if that is not its own. */
  variableLine: number | null;
}

function isByValue({ byRef, callee, index }: Parameter, optimizer: Optimizer): boolean {
  return byRef === false || callee(optimizer)?.byRefAt(index) === false;
}

function wantsReference({ fn, byRef, position }: Parameter): Condition {
  return byRef === 'unknown' ? js`${fn}.byRefAt(${position()})` : byRef === 'prefer' ? quote(byRef) : byRef;
}

function sendLocalCode(local: Local, parameter: Parameter, isByRef: Condition, result: Temp, optimizer: Optimizer): Js {
  const known = optimizer.view(local);
  if (!isByValue(parameter, optimizer)) {
    const share = optimizer.mayBeReference(local)
      ? store(result, rt.retain(assign(local.slot, rt.asRef(local.slot))))
      : js`feedback.expectReference(${local.index}); ${DEOPTIMIZE}`;
    return when(js`${isByRef} !== false`, share, takeCode(known, result, CHECK));
  }
  const callee = parameter.callee(optimizer);
  if (known instanceof Local || callee === null || fastPathFor(callee) === null) {
    return moveCode(result, local, optimizer);
  }
  optimizer.learn(result, known.type);
  optimizer.oweCount(result, known.type);
  return store(result, known);
}

function sendLocal(c: FunctionCompiler, local: Local, parameter: Parameter): Temp {
  const isByRef = wantsReference(parameter);
  const result = c.temp('any');
  c.emit(
    'SEND_VAR',
    (optimizer) => {
      if (optimizer !== null) return sendLocalCode(local, parameter, isByRef, result, optimizer);
      return statements(store(result, js`feedback.argumentFrom(frame, ${local.index}, ${isByRef})`), CHECK);
    },
    { results: [result] },
  );
  return result;
}

function sendVariable(c: FunctionCompiler, node: Expression, parameter: Parameter): Operand {
  if (parameter.byRef === false) {
    const value = compileExpression(c, node);
    return value instanceof Local ? sendLocal(c, value, parameter) : value;
  }
  const isByRef = wantsReference(parameter);
  const chain = prepareChain(c, node, parameter.byRef === 'unknown' ? 'either' : 'write');
  if (parameter.byRef !== 'unknown') return referenceTo(c, chain);
  const local = plainLocal(chain);
  if (local !== null) {
    c.line = parameter.variableLine ?? c.line;
    return sendLocal(c, local, parameter);
  }
  return either(
    c,
    isByRef,
    () => referenceTo(c, chain),
    () => readChain(c, chain, false),
    whetherByValue(parameter),
  );
}

/** A function of its own, so that the closure does not keep the caller's syntax tree in memory. */
function whetherByValue(parameter: Parameter): (optimizer: Optimizer) => boolean {
  return (optimizer) => isByValue(parameter, optimizer);
}

/** What a call or `new` gives is wrapped, with a notice, where a reference is wanted. */
function sendResult(c: FunctionCompiler, node: Expression, parameter: Parameter): Operand {
  if (parameter.byRef === false) return compileExpression(c, node);
  const value = compileKeepingReference(c, node);
  const isOfCall = isCall(node);
  if (isOfCall && !(value instanceof Temp && value.type === 'any') && parameter.byRef === 'unknown') {
    return sendValue(c, value, parameter);
  }
  const [isByRef, position, result] = [wantsReference(parameter), parameter.position(), c.temp('any')];
  c.emit(
    'SEND_VAR_NO_REF',
    (optimizer) => {
      const isOptimizedCall = optimizer !== null && isOfCall;
      // The optimizer has a fact about a temporary only if it holds no reference.
      if (isOptimizedCall && value instanceof Temp && optimizer.facts.of(value) && isByValue(parameter, optimizer)) {
        return moveCode(result, value, optimizer);
      }
      const wrap = statements(SYNC, store(result, rt.resultAsRef(parameter.fn, position, VALUE)), CHECK);
      return statements(takeCode(value, VALUE), when(isByRef, wrap, store(result, unwrapped(VALUE, isOptimizedCall))));
    },
    { operands: [value], results: [result] },
  );
  return result;
}

function sendValue(c: FunctionCompiler, value: Operand, parameter: Parameter): Operand {
  if (parameter.byRef !== 'unknown' && parameter.byRef !== true) return value;
  const position = parameter.position();
  c.emit('SEND_VAL_EX', (optimizer) => {
    if (optimizer !== null && isByValue(parameter, optimizer)) return NOTHING;
    return when(
      js`${parameter.fn}.takesRefs === true`,
      statements(SYNC, run(rt.checkPassesByValue(parameter.fn, position))),
    );
  });
  return value;
}

/** The argument, owned, unless it is a constant with no count. */
function send(c: FunctionCompiler, node: Expression | Temp, parameter: Parameter): Operand {
  let value: Operand;
  if (node instanceof Temp) value = sendValue(c, node, parameter);
  else if (isVariable(node) && !isShortCircuited(node) && !isNamed(node, 'GLOBALS')) {
    value = sendVariable(c, node, parameter);
  } else if (givesVariable(node)) value = sendResult(c, node, parameter);
  else value = sendValue(c, compileExpression(c, node), parameter);
  return value instanceof Borrowed && value.constant !== undefined && !isCountedType(value.type)
    ? value
    : c.repurpose(c.toTemp(value), 'argument');
}

function checkOrder(c: FunctionCompiler, args: CallArgument[], index: number): void {
  const { name, spread } = args[index];
  const earlier = args.slice(0, index);
  const followsNamed = earlier.some((argument) => argument.name !== null);
  if (spread && followsNamed) c.fail('Cannot use argument unpacking after named arguments');
  if (spread || name !== null) return;
  if (earlier.some((argument) => argument.spread)) c.fail('Cannot use positional argument after argument unpacking');
  if (followsNamed) c.fail('Cannot use positional argument after named argument');
}

function beginPendingCall(c: FunctionCompiler, { fn, self, holder, flags }: Callee): Temp {
  const call = c.temp('engine', 'callee');
  c.emit('INIT_CALL', store(call, rt.PendingCall.create(fn, self, holder, flags)), {
    handsOver: [fn, self, holder],
    results: [call],
  });
  return call;
}

function unpack(c: FunctionCompiler, call: Temp, node: Expression): void {
  const value = compileExpression(c, node);
  const place = value instanceof Local ? placeOfLocal(value, 'write') : NULL;
  c.perform('SEND_UNPACK', js`${call}.unpack(${read(value)}, ${place})`, value);
}

function gather(
  c: FunctionCompiler,
  call: Temp,
  { value, name }: CallArgument,
  index: number,
  known: PhpFunction | null,
  variableLine: number | null,
): void {
  let found: Temp | null = null;
  const position = (): Temp | number => {
    if (name === null) return index;
    const general = (): Js => js`${call}.positionOf(${quote(name)})`;
    return (found ??= c.operation({ opcode: 'CHECK_FUNC_ARG', operands: [], type: 'internal', general }));
  };
  const byRef = known !== null && (name === null || !known.takesRefs) ? known.byRefAt(index) : 'unknown';
  const argument = send(c, value, { fn: js`${call}.fn`, byRef, position, callee: () => null, index, variableLine });
  const code = js`${call}.store(${peek(argument)}, ${name === null ? NULL : quote(name)}, ${position()});`;
  c.emit('SEND', code, { handsOver: [argument, found] });
}

function positionalParameter({ fn, known }: Callee, index: number, variableLine: number | null): Parameter {
  const byRef = known?.byRefAt(index) ?? 'unknown';
  return {
    fn,
    byRef,
    position: () => index,
    callee: (optimizer) => optimizer.calleeIn(fn) ?? known,
    index,
    variableLine,
  };
}

/** Emits the call on the given line. What follows stays on the line of the last argument, as in Zend. */
function onLine(c: FunctionCompiler, line: number, emitCall: () => Operand): Operand {
  const reached = c.line;
  c.line = line;
  const result = emitCall();
  c.line = reached;
  return result;
}

/** `line` is the one that traces give for the call. */
export function completeCall(
  c: FunctionCompiler,
  callee: Callee,
  args: CallArgument[],
  use: ResultUse,
  line: number,
  type: ValueType = 'any',
): Operand {
  const variableLine = callee.isBoundEarly ? null : (args[0]?.line ?? null);
  if (args.length > MOST_PLAIN_ARGUMENTS || args.some(({ name, spread }) => name !== null || spread)) {
    const call = beginPendingCall(c, callee);
    args.forEach((argument, index) => {
      checkOrder(c, args, index);
      if (argument.spread) unpack(c, call, argument.value as Expression);
      else gather(c, call, argument, index, callee.known, variableLine);
    });
    return onLine(c, line, () => invokePending(c, call, use));
  }
  const sent = args.map(({ value }, index) => send(c, value, positionalParameter(callee, index, variableLine)));
  return onLine(c, line, () => invoke(c, callee, sent, use, type));
}
