// Picks the compiler for each kind of expression (zend_compile_expr).
import { ConstantSite } from '../../runtime/symbols/constants.ts';
import type { Expression, ExpressionOf } from '../../syntax/ast.ts';
import { CHECK, DRAIN, SYNC } from '../code/control.ts';
import { js } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { Borrowed, isCountedType, Local, NULL, type Operand, read } from '../code/operands.ts';
import { releaseCode } from '../code/ownership.ts';
import { CALL_RESULT, FRAME, OLD, RESULT, SCOPE } from '../code/registers.ts';
import { all, run, setting, statements, store, when } from '../code/syntax.ts';
import { isCurrent, isUnset } from '../code/value-tests.ts';
import { fold } from '../folding.ts';
import type { FunctionCompiler } from '../function-compiler.ts';
import { compileArray } from './arrays.ts';
import { compileAssign, compileCoalesceAssign } from './assignments.ts';
import { compileAssignRef } from './bindings.ts';
import { compileCallLike, compilePipe, compileShell } from './calls.ts';
import { isCall, isVariable } from './chains.ts';
import { compileClassConstant, compileClassName, compileInstanceof } from './classes.ts';
import { compileClosure } from './closures.ts';
import { compileCoalesce, compileLogical, compileMatch, compileTernary } from './conditions.ts';
import { takesReferences } from './destructuring.ts';
import { compileYield, compileYieldFrom } from './generators.ts';
import { compileNew } from './new.ts';
import { castTo, compileBinary, compileUnary } from './operators.ts';
import { compileEmpty, compileIsset, compileVariable, dereference } from './reads.ts';
import { withShortCircuit } from './short-circuit.ts';
import { compileInterpolation, toText } from './strings.ts';
import { compileUpdate } from './updates.ts';

function compileConstant(c: FunctionCompiler, node: ExpressionOf<'constant'>): Operand {
  const { name, fallback } = c.context.unit.names.resolveConstant(node.name);
  const site = c.define(() => new ConstantSite(name, fallback));
  return c.operation({
    opcode: 'FETCH_CONSTANT',
    operands: [],
    type: 'any',
    general: () => js`${site}.resolve()`,
    exact: (optimizer) => {
      const known = optimizer.resolved(site);
      return known && optimizer.constant(known.value);
    },
    fastPath: () => all(isCurrent(site), setting(RESULT, js`${site}.value`)),
  });
}

function compileSilence(c: FunctionCompiler, operand: Expression): Operand {
  const silence = c.temp('engine', 'silence', true);
  c.emit('BEGIN_SILENCE', store(silence, rt.Silence.create()), { results: [silence] });
  const value = compileExpression(c, operand);
  const result = value instanceof Local ? c.toTemp(value) : value;
  c.free(silence);
  return result;
}

function compileInclude(c: FunctionCompiler, node: ExpressionOf<'include'>): Operand {
  c.body.usesTable = true;
  const path = toText(c, compileExpression(c, node.operand));
  c.call(node.type, rt.startInclude(read(path), node.type), [path]);
  const result = c.temp('any');
  c.emit('RESULT', statements(store(result, CALL_RESULT), SYNC, DRAIN, CHECK), { results: [result] });
  return result;
}

export function compileEcho(c: FunctionCompiler, node: Expression): void {
  const value = compileExpression(c, node);
  c.perform('ECHO', rt.echo(value.type === 'interned' ? value : rt.toStr(read(value))), value);
}

function cloneOf(c: FunctionCompiler, original: Operand): Operand {
  return c.operation({
    opcode: 'CLONE',
    operands: [original],
    type: 'object',
    general: () => rt.cloneValue(read(original), SCOPE),
  });
}

function compileByKind(c: FunctionCompiler, node: Expression, isUsed: boolean): Operand {
  switch (node.kind) {
    case 'int':
    case 'float':
    case 'string':
      throw new Error('A literal always folds');
    case 'constant':
      return compileConstant(c, node);
    case 'magicConstant':
      return new Borrowed(js`(${SCOPE}?.name ?? '')`, 'interned');
    case 'classConstant':
      return compileClassConstant(c, node);
    case 'className':
      return compileClassName(c, node);
    case 'interpolation':
      return compileInterpolation(c, node.parts);
    case 'shell':
      return compileShell(c, node);
    case 'array':
      return compileArray(c, node);
    case 'closure':
      return compileClosure(c, node);
    case 'variable':
    case 'dim':
    case 'property':
    case 'staticProperty':
      return withShortCircuit(c, NULL, () => compileVariable(c, node, 'read'));
    case 'call':
    case 'methodCall':
    case 'staticCall':
      return withShortCircuit(c, NULL, () => compileCallLike(c, node, isUsed ? 'value' : 'unused'));
    case 'new':
      return compileNew(c, node);
    case 'pipe':
      return compilePipe(c, node, isUsed ? 'value' : 'unused');
    case 'assign': {
      const result = compileAssign(c, node.target, node.value, isUsed);
      return givesVariable(node) ? dereferenced(c, result) : result;
    }
    case 'assignRef':
      return dereferenced(c, compileAssignRef(c, node.target, node.source, isUsed));
    case 'assignCoalesce':
      return compileCoalesceAssign(c, node.target, node.value);
    case 'assignOp':
    case 'incDec':
      return compileUpdate(c, node, isUsed);
    case 'binary':
      return compileBinary(c, node);
    case 'unary':
      return compileUnary(c, node);
    case 'logical':
      return compileLogical(c, node);
    case 'coalesce':
      return compileCoalesce(c, node);
    case 'ternary':
      return compileTernary(c, node);
    case 'match':
      return compileMatch(c, node);
    case 'cast':
      return castTo(c, node.type, compileExpression(c, node.operand));
    case 'instanceof':
      return compileInstanceof(c, node);
    case 'isset':
      return compileIsset(c, node.operands);
    case 'empty':
      return compileEmpty(c, node.operand);
    case 'silence':
      return compileSilence(c, node.operand);
    case 'include':
      return compileInclude(c, node);
    case 'yield':
      return compileYield(c, node);
    case 'yieldFrom':
      return compileYieldFrom(c, node.operand);
    case 'voidCast':
      c.free(compileExpression(c, node.operand));
      return NULL;
    case 'print':
      compileEcho(c, node.operand);
      return c.constant(1);
    case 'clone':
      return cloneOf(c, compileExpression(c, node.operand));
    case 'throw': {
      const exception = compileExpression(c, node.operand);
      c.perform('THROW', rt.throwValue(read(exception)), exception);
      return NULL;
    }
  }
}

/** Without `isUsed`, the result may be null instead. */
export function compileExpression(c: FunctionCompiler, node: Expression, isUsed = true): Operand {
  c.line = node.line;
  const folded = fold(node, c.context);
  return folded === undefined ? compileByKind(c, node, isUsed) : c.literal(folded);
}

/** For the operand of `??`. */
export function compileQuietly(c: FunctionCompiler, node: Expression): Operand {
  c.line = node.line;
  return isVariable(node) || node.kind === 'methodCall'
    ? withShortCircuit(c, NULL, () => compileVariable(c, node, 'quiet'))
    : compileExpression(c, node);
}

/** Warns now of a variable that is not set. */
export function checkVariable(c: FunctionCompiler, operand: Operand): void {
  if (!(operand instanceof Local)) return;
  c.emit(
    'CHECK_VAR',
    when(isUnset(operand.slot), statements(SYNC, run(rt.undefinedVariable(FRAME, operand.index)), CHECK)),
  );
}

export function compileForEffect(c: FunctionCompiler, node: Expression): void {
  c.free(compileExpression(c, node, false));
}

/**
 * Whether Zend treats the result like a variable (a VAR operand, not a TMP): it may be a reference, and be written to.
 */
export function givesVariable(node: Expression): boolean {
  if (node.kind === 'assign') return node.target.kind === 'array' && takesReferences(node.target);
  return isCall(node)
    ? node.args !== '...'
    : ['new', 'assignRef', 'include', 'yield', 'shell', 'pipe'].includes(node.kind);
}

/** Like `compileExpression`, but a result that is a reference stays one. */
export function compileKeepingReference(c: FunctionCompiler, node: Expression): Operand {
  c.line = node.line;
  if (isCall(node)) return withShortCircuit(c, NULL, () => compileCallLike(c, node, 'reference'));
  if (node.kind === 'pipe') return compilePipe(c, node, 'reference');
  if (node.kind === 'assignRef') return compileAssignRef(c, node.target, node.source, true);
  return node.kind === 'assign' ? compileAssign(c, node.target, node.value, true) : compileExpression(c, node);
}

function dereferenced(c: FunctionCompiler, operand: Operand): Operand {
  return operand === NULL ? NULL : dereference(c, operand);
}

/** Releases a temporary the way a variable is released, so a value that survives goes into the root buffer. */
export function releaseOperand(c: FunctionCompiler, operand: Operand): void {
  if (operand instanceof Local || operand instanceof Borrowed || !isCountedType(operand.type)) c.free(operand);
  else c.emit('FREE', statements(store(OLD, operand), releaseCode(OLD), CHECK), { operands: [operand] });
}
