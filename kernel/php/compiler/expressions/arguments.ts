// Passing arguments (zend_compile_args).
import type { PhpFunction } from '../../runtime/function.ts';
import type { Expression } from '../../syntax/ast.ts';
import { moveCode } from '../code/emitter.ts';
import { AT, CHECK, quote, START_AGAIN } from '../code/marks.ts';
import { Borrowed, isCountedType, Local, type Operand, peek, read, takeCode, Temp, type ValueType } from '../code/operands.ts';
import type { Optimizer } from '../code/optimizer.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { either } from './assignments.ts';
import { isCall, isNamed, isVariable, plainLocal, prepareChain } from './chains.ts';
import { compileExpression, compileKeepingReference, givesVariable } from './expression.ts';
import { invoke, invokePending, shortcutsOf } from './invocation.ts';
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
  /** Whether Zend's compiler finds it. If not, it passes each plain variable on the line of the first argument. */
  isBoundEarly?: boolean;
}

/** A temporary is the left side of a pipe. */
export interface CallArgument { value: Expression | Temp; name: string | null; spread: boolean; line?: number }

/** `reference` keeps a reference that the function returns. */
export type ResultUse = 'value' | 'reference' | 'unused';

/** Each waits in a temporary, and so takes a field of the frame. */
const MOST_PLAIN_ARGUMENTS = 12;

/** One parameter. Its position is asked for once the argument's own code has run, since finding a name can fail. */
interface Target {
  fn: string;
  byRef: boolean | 'prefer' | 'unknown';
  position: () => string;
  /** The function, if fast code can tell which it is, and the argument's index. */
  callee: (fast: Optimizer) => PhpFunction | null;
  index: number;
  /** The line on which a plain variable is passed, if that is not its own. */
  variableLine: number | null;
}

function isByValue({ byRef, callee, index }: Target, fast: Optimizer): boolean {
  return byRef === false || callee(fast)?.byRefAt(index) === false;
}

function wantsReference({ fn, byRef, position }: Target): string {
  return byRef === 'unknown' ? `${fn}.byRefAt(${position()})` : byRef === 'prefer' ? '"prefer"' : `${byRef}`;
}

function sendLocal(c: FunctionCompiler, local: Local, target: Target): Temp {
  const [condition, result] = [wantsReference(target), c.temp('any')];
  c.emit('SEND_VAR', (fast) => {
    if (fast === null) return `${result.js}=X.argumentFrom(f,${local.index},${condition});${CHECK}`;
    if (!isByValue(target, fast)) {
      const share = fast.mayBeReference(local.index)
        ? `${result.js}=retain(${local.slot}=asRef(${local.slot}));`
        : `X.expectReference(${local.index});${START_AGAIN}`;
      return `if(${condition}!==false){${share}}else{${takeCode(fast.view(local), result.js, CHECK)}}`;
    }
    const [known, callee] = [fast.view(local), target.callee(fast)];
    if (known instanceof Local || callee === null || shortcutsOf(callee) === undefined) return moveCode(result, local, fast);
    fast.learn(result, known.type);
    fast.oweCount(result, known.type);
    return `${result.js}=${known.js};`;
  }, { results: [result] });
  return result;
}

function sendVariable(c: FunctionCompiler, node: Expression, target: Target): Operand {
  if (target.byRef === false) {
    const value = compileExpression(c, node);
    return value instanceof Local ? sendLocal(c, value, target) : value;
  }
  const condition = wantsReference(target);
  const chain = prepareChain(c, node, target.byRef === 'unknown' ? 'either' : 'write');
  if (target.byRef !== 'unknown') return referenceTo(c, chain);
  const local = plainLocal(chain);
  if (local !== null) {
    c.line = target.variableLine ?? c.line;
    return sendLocal(c, local, target);
  }
  return either(c, condition, () => referenceTo(c, chain), () => readChain(c, chain, false), (fast) => isByValue(target, fast));
}

/** What a call or `new` gives is wrapped, with a notice, where a reference is wanted. */
function sendResult(c: FunctionCompiler, node: Expression, target: Target): Operand {
  if (target.byRef === false) return compileExpression(c, node);
  const value = compileKeepingReference(c, node);
  if (isCall(node) && !(value instanceof Temp && value.type === 'any') && target.byRef === 'unknown') return sendValue(c, value, target);
  const [condition, position, result] = [wantsReference(target), target.position(), c.temp('any')];
  c.emit('SEND_VAR_NO_REF', (fast) => {
    // Only what is no reference has a fact.
    if (fast !== null && value instanceof Temp && fast.facts.has(value.field) && isCall(node) && isByValue(target, fast)) return moveCode(result, value, fast);
    const wrap = `${AT};${result.js}=resultAsRef(${target.fn},${position},v);${CHECK}`;
    return `${takeCode(value, 'v')}if(${condition}){${wrap}}else ${result.js}=${fast !== null && isCall(node) ? 'R.hasReturnedReference===false?v:' : ''}unwrapRef(v);`;
  }, { operands: [value], results: [result] });
  return result;
}

function sendValue(c: FunctionCompiler, value: Operand, target: Target): Operand {
  if (target.byRef === 'unknown' || target.byRef === true) {
    const check = `checkPassesByValue(${target.fn},${target.position()});`;
    c.emit('SEND_VAL_EX', (fast) => (fast === null ? check : isByValue(target, fast) ? '' : `if(${target.fn}.takesRefs===true){${AT};${check}}`));
  }
  return value;
}

/** The argument, owned, unless it is a constant with no count. */
function send(c: FunctionCompiler, node: Expression | Temp, target: Target): Operand {
  let value: Operand;
  if (node instanceof Temp) value = sendValue(c, node, target);
  else if (isVariable(node) && !isShortCircuited(node) && !isNamed(node, 'GLOBALS')) value = sendVariable(c, node, target);
  else if (givesVariable(node)) value = sendResult(c, node, target);
  else value = sendValue(c, compileExpression(c, node), target);
  return value instanceof Borrowed && value.constant !== undefined && !isCountedType(value.type) ? value : c.repurpose(c.toTemp(value), 'argument');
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

export function beginPendingCall(c: FunctionCompiler, { fn, self, holder, flags }: Callee): Temp {
  const call = c.temp('engine', 'callee');
  c.emit('INIT_CALL', `${call.js}=new PendingCall(${fn.js},${self.js},${holder.js},${flags});`, { handsOver: [fn, self, holder], results: [call] });
  return call;
}

function unpack(c: FunctionCompiler, call: Temp, node: Expression): void {
  const value = compileExpression(c, node);
  if (value instanceof Local) c.perform('SEND_UNPACK', `${call.js}.unpack(${read(value)},variablePlace(f,${value.index},"write"))`);
  else c.perform('SEND_UNPACK', `${call.js}.unpack(${value.js},null)`, value);
}

function gather(
  c: FunctionCompiler, call: Temp, { value, name }: CallArgument, index: number, known: PhpFunction | null,
  variableLine: number | null,
): void {
  let found: Temp | null = null;
  const position = (): string => {
    if (name === null) return `${index}`;
    found ??= c.operation({ opcode: 'CHECK_FUNC_ARG', operands: [], type: 'internal', slow: `${call.js}.positionOf(${quote(name)})` });
    return found.js;
  };
  const byRef = known !== null && (name === null || !known.takesRefs) ? known.byRefAt(index) : 'unknown';
  const argument = send(c, value, { fn: `${call.js}.fn`, byRef, position, callee: () => null, index, variableLine });
  const store = `${call.js}.store(${peek(argument)},${name === null ? 'null' : quote(name)},${position()});`;
  c.emit('SEND', store, { handsOver: [argument, found] });
}

/** Only the call goes back to its own line. What follows it stays on that of the last argument. */
function onLine(c: FunctionCompiler, line: number, emitCall: () => Operand): Operand {
  const reached = c.line;
  c.line = line;
  const result = emitCall();
  c.line = reached;
  return result;
}

/** `line` is the one that traces give for the call. */
export function completeCall(c: FunctionCompiler, callee: Callee, args: CallArgument[], use: ResultUse, line: number, type: ValueType = 'any'): Operand {
  const { fn, known } = callee;
  const variableLine = callee.isBoundEarly ? null : (args[0]?.line ?? null);
  if (args.length > MOST_PLAIN_ARGUMENTS || args.some(({ name, spread }) => name !== null || spread)) {
    const call = beginPendingCall(c, callee);
    args.forEach((argument, index) => {
      checkOrder(c, args, index);
      if (argument.spread) unpack(c, call, argument.value as Expression);
      else gather(c, call, argument, index, known, variableLine);
    });
    return onLine(c, line, () => invokePending(c, call, use));
  }
  const found = (fast: Optimizer): PhpFunction | null => fast.calleeIn(fn) ?? known;
  const sent = args.map(({ value }, index) => send(c, value, {
    fn: fn.js, byRef: known?.byRefAt(index) ?? 'unknown', position: () => `${index}`, callee: found, index, variableLine,
  }));
  return onLine(c, line, () => invoke(c, callee, sent, use, type));
}
